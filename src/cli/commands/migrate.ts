import { hasEarlyHeader, migrate } from "../../language/classic/migrate.js";
import { excerpt } from "../../support/excerpt.js";
import { defineCommand } from "../command.js";
import { forEachBridgeFile } from "../files/each-file.js";
import { rewriteTextFile, type TextFile } from "../files/text-file.js";
import { parseBridgeFile } from "../inputs/document.js";
import { Status } from "../status.js";
import { print, say, show } from "../terminal.js";

export const command = defineCommand({
  description: "Print classic files and those of versions 1.0 to 1.4 as version 1.5. Comments are kept.",
  usage: ["FILES [--write]"],
  options: { write: { help: "Rewrite the files in place, and list those that changed" } },
  examples: ["routes.bridge", "bridges --write"],
  run: (paths, { write }) => forEachBridgeFile(paths, write ? rewrite : printMigrated),
});

function rewrite(file: TextFile): Status {
  const text = migrated(file);
  if (text !== file.verbatim) {
    rewriteTextFile(file, text);
    show(file.path);
  }
  return Status.ok;
}

function printMigrated(file: TextFile, fileCount: number): Status {
  const text = migrated(file);
  print(fileCount > 1 ? `# ==> ${JSON.stringify(file.path)} <==\n${text}` : text);
  return Status.ok;
}

function migrated(file: TextFile): string {
  const { path, verbatim } = file;
  // The parser refuses the very operators that such a file is migrated for.
  if (!hasEarlyHeader(verbatim)) parseBridgeFile(file);
  const { text, warnings } = migrate(verbatim, { filename: path });
  if (text === verbatim) say(`${path} needs no migration.`);
  for (const { message, loc } of warnings) {
    say([`${path}:${loc.startLine}:${loc.startColumn}: warning: ${message}`, ...excerpt(verbatim, loc)].join("\n"));
  }
  return text;
}
