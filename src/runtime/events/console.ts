/** Where a server with no `logger` reports. Any client can make a field fail, so this writes at a bounded rate. */
import type { Logger } from "../calls/tool.js";
import type { Report } from "./report.js";

const WINDOW_MS = 60_000;
const MOST_ALIKE_PER_WINDOW = 5;
const MOST_PER_WINDOW = 50;
const LONGEST_PART = 1000;

/** A line break in an upstream's text could pass for another entry, and an escape could drive the terminal. */
const CONTROL_CHARACTER = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** A failure's report, a notice, or the details that a guard gives. */
export type PrintableEntry = Partial<Report> & { field?: string; issues?: unknown };

export class ConsoleLogger implements Logger {
  private windowStart = -Infinity;
  private readonly counts = new Map<string, number>();
  private written = 0;
  private leftOut = 0;

  warn(entry: PrintableEntry, message: string): void {
    this.write("warn", entry, message);
  }

  error(entry: PrintableEntry, message: string): void {
    this.write("error", entry, message);
  }

  private write(level: "warn" | "error", entry: PrintableEntry, message: string): void {
    const { file, line, column, field, err = "" } = entry;
    if (!this.admits(JSON.stringify([message, file, line, column, field, err.slice(0, LONGEST_PART)]))) {
      this.leftOut++;
      return;
    }
    const headline = [message, err].filter(Boolean).join(": ");
    const leftOut = this.leftOut > 0 ? [`(${this.leftOut} earlier entries were left out)`] : [];
    this.leftOut = 0;
    console[level]([headline, ...placeOf(entry), ...linesOf(entry), ...leftOut].map(printable).join("\n  "));
  }

  /** A timer would keep a process alive, so a window ends when an entry finds it over. */
  private admits(kind: string): boolean {
    const now = Date.now();
    if (Math.abs(now - this.windowStart) >= WINDOW_MS) {
      this.windowStart = now;
      this.counts.clear();
      this.written = 0;
    }
    const alike = this.counts.get(kind) ?? 0;
    if (alike >= MOST_ALIKE_PER_WINDOW || this.written >= MOST_PER_WINDOW) return false;
    this.counts.set(kind, alike + 1);
    this.written++;
    return true;
  }
}

function placeOf({ file, line, column }: PrintableEntry): string[] {
  if (line === undefined) return [];
  return [file === undefined ? `wire: line ${line}, column ${column}` : `wire: ${file}:${line}:${column}`];
}

/** What an entry says beyond its message and its place in the file, for people to read. */
export function linesOf({ path, field, tool, method, url, status, issues, hint }: PrintableEntry): string[] {
  const request = url && [method, url, status && `-> ${status}`].filter(Boolean).join(" ");
  const parts = { field: path?.join(".") ?? field, tool, request, issues: issues && JSON.stringify(issues), hint };
  return Object.entries(parts).flatMap(([label, text]) => (typeof text === "string" ? `${label}: ${text}` : []));
}

/** One line of a bounded length. */
export function printable(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return (text.length > LONGEST_PART ? `${text.slice(0, LONGEST_PART)}…` : text).replace(CONTROL_CHARACTER, escape);
}
