import { isClassic } from "../../language/classic/index.js";
import { prettyPrintToSource } from "../../language/printing/format.js";
import { defineCommand } from "../command.js";
import { forEachBridgeFile } from "../files/each-file.js";
import { rewriteTextFile, type TextFile } from "../files/text-file.js";
import { parseBridgeFile } from "../inputs/document.js";
import { Status } from "../status.js";
import { say, show } from "../terminal.js";

export const command = defineCommand({
  description: "Format .bridge files in place, and list those that changed. Only white space changes.",
  usage: ["FILES [--check]"],
  options: {
    check: { help: "Write nothing: list the files that would change, and exit with status 1 if any would" },
  },
  examples: ["bridges", ". --check"],
  run: (paths, { check }) => forEachBridgeFile(paths, (file) => format(file, check)),
});

function format(file: TextFile, checkOnly: boolean): Status {
  const { instructions } = parseBridgeFile(file);
  if (isClassic(file.text)) {
    const notice = `${file.path} is in the classic dialect, and is left as it is. "bridgewire migrate" rewrites it.`;
    if (instructions.length > 0) say(notice);
    return Status.ok;
  }
  const formatted = prettyPrintToSource(file.verbatim);
  if (formatted === file.verbatim) return Status.ok;
  if (!checkOnly) rewriteTextFile(file, formatted);
  show(file.path);
  return checkOnly ? Status.findings : Status.ok;
}
