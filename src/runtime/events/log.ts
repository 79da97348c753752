import type { Logger } from "../calls/tool.js";

export type Level = keyof Logger;

export function log(logger: Logger | false | undefined, level: Level, details: object, message: string): void {
  try {
    if (logger) logger[level]?.(details, message);
  } catch {
    // A broken logger must not leave a run waiting, and there is nowhere else to report it.
  }
}
