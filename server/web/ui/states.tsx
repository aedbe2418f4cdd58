/** Loading, empty and error states. */
import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { errorText } from "./format";

export type Tone = "neutral" | "accent" | "green" | "yellow" | "red";

const ICONS: Record<Tone, LucideIcon> = {
  neutral: Info,
  accent: Info,
  green: CircleCheck,
  yellow: TriangleAlert,
  red: CircleAlert,
};

export function Notice({
  tone = "neutral",
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[tone];

  return (
    <div className={`notice tone-${tone}`} role={tone === "red" ? "alert" : "status"}>
      <Icon />
      <div className="grow">{children}</div>
    </div>
  );
}

/** Renders nothing when there is no error. */
export function Problem({ error, retry }: { error: unknown; retry?(): void }): ReactNode {
  if (!error) return null;

  return (
    <Notice tone="red">
      {errorText(error)}{" "}
      {retry && (
        <button type="button" className="notice-action" onClick={() => retry()}>
          Try again
        </button>
      )}
    </Notice>
  );
}

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  text?: ReactNode;
  /** What to do about it. */
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, text, children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <span className="tile">
        <Icon />
      </span>
      <h2>{title}</h2>
      {text && <p className="quiet">{text}</p>}
      {children && <div className="cluster">{children}</div>}
    </div>
  );
}

export function Skeleton(): ReactNode {
  return (
    <div className="skeleton" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: Error | null; refetch(): unknown };
  placeholder?: ReactNode;
  children(data: Data): ReactNode;
}

/** Data that has loaded stays on screen, even if a refetch fails. */
export function Loaded<Data>({
  query,
  placeholder = <Skeleton />,
  children,
}: LoadedProps<Data>): ReactNode {
  if (query.data !== undefined) return children(query.data);

  return query.error ? <Problem error={query.error} retry={query.refetch} /> : placeholder;
}
