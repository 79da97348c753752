import type { ToolTrace } from "../runtime/calls/tool.js";
import { counted } from "./terminal.js";

const BAR_WIDTH = 40;

/** One row for each call, in order of starting, with a bar from its start to its end. A failure's bar is pale. */
export function waterfall(traces: readonly ToolTrace[]): string {
  if (traces.length === 0) return "No traced calls.";
  // The time before the first call is spent on planning and loading, which a server does only once.
  const calls = traces.toSorted((a, b) => a.startedAt - b.startedAt);
  const origin = calls[0]!.startedAt;
  const total = calls.reduce((end, { startedAt, durationMs }) => Math.max(end, startedAt + durationMs - origin), 0);
  const columnAt = (time: number): number => Math.round(((time - origin) / (total || 1)) * BAR_WIDTH);
  const nameWidth = calls.reduce((width, { tool }) => Math.max(width, tool.length), "tool".length);
  const row = (name: string, start: string, duration: string, rest = ""): string =>
    `${name.padEnd(nameWidth)}  ${start.padStart(10)}  ${duration.padStart(10)}  ${rest}`.trimEnd();

  const rows = calls.map(({ tool, startedAt, durationMs, error }) => {
    const from = Math.min(columnAt(startedAt), BAR_WIDTH - 1);
    const bar = (error === undefined ? "█" : "░").repeat(Math.max(1, columnAt(startedAt + durationMs) - from));
    const outcome = error === undefined ? "" : ` failed: ${error.replace(/\s+/g, " ")}`;
    const lane = `|${(" ".repeat(from) + bar).padEnd(BAR_WIDTH)}|${outcome}`;
    return row(tool, milliseconds(startedAt - origin), milliseconds(durationMs), lane);
  });
  return [row("tool", "start", "duration"), ...rows, `${counted(calls.length, "call")} in ${milliseconds(total)}`].join(
    "\n",
  );
}

function milliseconds(time: number): string {
  return `${time.toFixed(1)} ms`;
}
