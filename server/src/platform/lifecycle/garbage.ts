import { fullGC, heapSize } from "bun:jsc";
import type { Tasks } from "./tasks";

const CHECK_MS = 500;
const ALLOWED_GROWTH = 64 * 1024 * 1024;

/**
 * Bun puts off a full collection until its heap has about doubled, and it counts the embedded
 * database's memory as heap. Left alone, a busy server would swing by more than a gigabyte.
 */
export function limitHeapGrowth(tasks: Tasks): void {
  let least = heapSize();

  void tasks.repeat("collect garbage", CHECK_MS, async () => {
    const size = heapSize();
    least = Math.min(least, size);
    if (size - least < ALLOWED_GROWTH) return;

    fullGC();
    least = heapSize();
  });
}
