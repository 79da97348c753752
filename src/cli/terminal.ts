/** Results go to stdout and messages to stderr. Either is coloured only if it is a terminal. */
import { styleText } from "node:util";
import { causeOf, Status } from "./status.js";

const { stdout, stderr } = process;

const HIGHLIGHTS: [RegExp, Parameters<typeof styleText>[0]][] = [
  [/(?<=^|:\d+: )(?:error|breaking|Bridge Execution Error)(?=: )/gm, "red"],
  [/(?<=^|:\d+: )warning(?=: )/gm, "yellow"],
  [/(?<=^ +\| \s*)\^+$/gm, "red"],
  [/█+/g, "cyan"],
  [/░+/g, "red"],
];

/** A message may quote a file or an upstream, neither of which may drive the terminal. */
const CONTROL_CHARACTER = /(?![\t\n])\p{Cc}/gu;

let outputError: NodeJS.ErrnoException | undefined;
stdout.on("error", (error: Error) => (outputError ??= error));
stderr.on("error", () => undefined);

/** A result for programs: exactly this text, ending in a line break. */
export function print(text: string): void {
  stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

/** A result for people. */
export function show(text: string): void {
  stdout.write(forPeople(text, stdout));
}

/** A message. */
export function say(text: string): void {
  stderr.write(forPeople(text, stderr));
}

/** What a long command is doing, on one line of a terminal, which the next call replaces. `undefined` clears it. */
export function showProgress(text: string | undefined): void {
  if (!stderr.isTTY || process.env.TERM === "dumb") return;
  const line = text === undefined ? "" : `${text.replace(/\p{Cc}/gu, " ")}...`;
  stderr.write(`\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}`);
}

function forPeople(text: string, stream: NodeJS.WriteStream): string {
  const plain = `${text.replace(/\r\n?/g, "\n").replace(CONTROL_CHARACTER, "\uFFFD")}\n`;
  if (!stream.isTTY || !stream.hasColors()) return plain;
  return HIGHLIGHTS.reduce(
    (result, [pattern, colour]) => result.replace(pattern, (part) => styleText(colour, part, { stream })),
    plain,
  );
}

/** Ends the process once its output has left, even if the user's tools hold a connection or a timer open. */
export async function exit(status: Status): Promise<never> {
  const flushed = (stream: NodeJS.WriteStream): Promise<unknown> =>
    new Promise((done) => stream.write("", () => setImmediate(done)));
  await flushed(stdout);
  // A reader such as `head` closes the pipe when it has had enough, which is no failure.
  const lost = outputError?.code === "EPIPE" ? undefined : outputError;
  if (lost) say(`error: Cannot write the output: ${causeOf(lost)}.`);
  await flushed(stderr);
  process.exit(lost ? Status.findings : status);
}

/** Indented rows, whose second cells line up. */
export function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([first]) => first.length));
  return rows.map(([first, second]) => `  ${first.padEnd(width)}  ${second}`).join("\n");
}

/** `1 file`, `2 files` */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
