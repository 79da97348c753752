import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 100;

/** In a large folder, the pause between two looks is this many times as long as a look takes. */
export const REST_FACTOR = 10;

/**
 * Tells when a set of files has changed. It polls, since the system's notifications miss too much: a file that an
 * editor replaces by renaming, a new folder, the target of a link, a volume that is mounted into a container.
 */
export class FileWatcher {
  private handled: string;
  private pauseMs = POLL_MS;

  /** Made before the files are first read, so that no edit falls between the two. */
  constructor(private readonly listFiles: () => string[]) {
    this.handled = this.look();
  }

  /** Calls `onChange` after each edit, for as long as the process lives. */
  async run(onChange: () => Promise<void>): Promise<never> {
    for (let previous = this.handled; ;) {
      await sleep(this.pauseMs, undefined, { ref: false });
      const current = this.look();
      // The same twice in a row, so that a save in progress is not taken for an edit.
      if (current === previous && current !== this.handled) {
        this.handled = current;
        await onChange();
      }
      previous = current;
    }
  }

  private look(): string {
    const startedAt = performance.now();
    try {
      return JSON.stringify(this.listFiles().map(stampOf));
    } catch (error) {
      return String(error);
    } finally {
      this.pauseMs = Math.max(POLL_MS, (performance.now() - startedAt) * REST_FACTOR);
    }
  }
}

/** It differs after any edit of the file. */
export function stampOf(path: string): unknown[] {
  const { ino, size, mtimeMs, ctimeMs } = statSync(path);
  return [path, ino, size, mtimeMs, ctimeMs];
}
