import type { BridgeDocument } from "../../language/ast.js";
import { linesOf, printable, type PrintableEntry } from "../../runtime/events/console.js";
import { FIELD_FAILED, TOOL_FAILED } from "../../runtime/events/logs.js";
import type { Logger } from "../../runtime/calls/tool.js";
import { excerpt } from "../../support/excerpt.js";
import { isOfBridge, LOGGER } from "../log.js";
import { say } from "../terminal.js";

/** Yoga logs the errors that it masks, with a stack that points into the engine. Those of bridges are logged below. */
export const YOGA_LOGGER = {
  ...LOGGER,
  info: LOGGER.debug,
  error: (...parts: unknown[]): void => {
    if (!isOfBridge(parts[0])) LOGGER.error(...parts);
  },
};

/** Writes each failure with its file, line and caret, which the client is never told. */
export function errorLogOf(document: BridgeDocument): Logger {
  const at =
    (level: "warn" | "error") =>
    (...parts: unknown[]): void => {
      if (parts[1] === TOOL_FAILED || parts[1] === FIELD_FAILED) say(describe(parts[0] as PrintableEntry, document));
      else LOGGER[level](...parts);
    };
  return { ...LOGGER, warn: at("warn"), error: at("error") };
}

function describe(entry: PrintableEntry, document: BridgeDocument): string {
  const headline = printable(`Bridge Execution Error: ${entry.err}`);
  return [headline, ...placeOf(entry, document), ...linesOf(entry).map((line) => `  ${printable(line)}`)].join("\n");
}

/** The lines around it are not shown, since one of them may spell out a key. */
function placeOf({ file, line, column }: PrintableEntry, document: BridgeDocument): string[] {
  if (line === undefined || column === undefined) return [];
  const { source = "" } = [document, ...(document.origins ?? [])].find(({ filename }) => filename === file) ?? {};
  const loc = { startLine: line, startColumn: column, endLine: line, endColumn: column };
  return [`  --> ${file}:${line}:${column}`, ...excerpt(source, loc)];
}
