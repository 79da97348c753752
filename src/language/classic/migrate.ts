import { isEarlyVersion } from "../syntax/early-versions.js";
import { isTooLarge } from "../limits.js";
import { parseBridge, readDocument, type ParseOptions } from "../parse.js";
import { byPosition, Problem, syntaxError } from "../problem.js";
import { Source } from "../source.js";
import { isClassic } from "./dialect.js";
import { printWithComments } from "./migration/comments.js";
import { findDifferences, type MigrationWarning } from "./migration/differences.js";
import { migrateEarlyVersion } from "./migration/early-versions.js";
import { findUnwritable } from "./migration/unwritable.js";
import { restate } from "./migration/restate.js";
import { readClassic } from "./read.js";

export type { MigrationWarning };

export interface Migration {
  text: string;
  /** The lines that were dropped, and those that behave differently in 1.5, in written order. */
  warnings: MigrationWarning[];
}

/**
 * A classic text, or one of version 1.0 to 1.4, as 1.5 text, with all its comments. A 1.5 text comes back as it is.
 * Throws, with the line, if the text has a static error or holds something that 1.5 cannot say.
 */
export function migrate(text: string, options: ParseOptions = {}): Migration {
  try {
    return hasEarlyHeader(text) ? fromEarlyVersion(text, options) : fromClassic(text, options);
  } catch (error) {
    throw error instanceof Problem ? syntaxError(error, text, options.filename) : error;
  }
}

function fromClassic(text: string, options: ParseOptions): Migration {
  parseBridge(text, options);
  if (!isClassic(text)) return { text, warnings: [] };

  const file = readClassic(new Source(text));
  const warnings = findDifferences(file).sort(byPosition);
  const { instructions, comments } = restate(file);
  const [unwritable] = instructions.flatMap((block) => findUnwritable(block) ?? []).sort(byPosition);
  if (unwritable) throw unwritable;
  const migrated = printWithComments(instructions, comments, text);
  if (!isTooLarge(migrated)) return { text: migrated, warnings };
  throw new Problem("A text that would pass the limit of 8 MiB in 1.5 begins", instructions[0]!.loc, "Split the file.");
}

export function hasEarlyHeader(text: string): boolean {
  return isEarlyVersion(readDocument(text, {}).document.version);
}

function fromEarlyVersion(text: string, options: ParseOptions): Migration {
  const migration = migrateEarlyVersion(new Source(text));
  parseBridge(migration.text, options);
  return migration;
}
