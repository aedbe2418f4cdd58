/** A `fault` is an error that keeps the server from starting or working as configured. */
export interface Finding {
  level: "ok" | "warning" | "fault";
  /** What was found and, for a problem, how to fix it. */
  text: string;
}

export function ok(text: string): Finding {
  return { level: "ok", text };
}

export function warning(text: string): Finding {
  return { level: "warning", text };
}

export function fault(text: string): Finding {
  return { level: "fault", text };
}
