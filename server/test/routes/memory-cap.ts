import { readFileSync, writeFileSync } from "node:fs";

function megabytes(pid, field) {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");

  return Math.round(new RegExp(`^${field}:\\s*(\\d+)`, "m").exec(status)?.[1] / 1024);
}

/**
 * Does `work`, and fails if the peak of the process's resident memory meanwhile is more than
 * `roomMb` over its size before. A process that is seen past that is killed, to spare the machine.
 */
export async function underMemoryCap(child, roomMb, work) {
  // This makes Linux forget the earlier peak.
  writeFileSync(`/proc/${child.pid}/clear_refs`, "5");

  const before = megabytes(child.pid, "VmRSS");
  const exceeded = Promise.withResolvers();

  function check() {
    const growth = megabytes(child.pid, "VmHWM") - before;
    if (growth <= roomMb) return;

    child.kill("SIGKILL");
    throw new Error(`The server grew by ${growth} MB from ${before} MB. The cap is ${roomMb} MB.`);
  }

  const watch = setInterval(() => Promise.try(check).catch(exceeded.reject), 20);

  try {
    await Promise.race([work(), exceeded.promise]);
    check();
  } finally {
    clearInterval(watch);
  }
}
