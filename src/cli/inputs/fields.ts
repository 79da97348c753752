import { WiringIndex } from "../../check/facts/wiring.js";
import type { DocumentLike } from "../../language/ast.js";
import { catalogueOf } from "../../plan/catalogue.js";
import { writesOf } from "../../plan/expressions/objects.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { listOf } from "../command.js";
import { say } from "../terminal.js";

/** The paths that `--fields` lists. To an engine a misspelt one just selects nothing, so it gets a warning here. */
export function fieldsOption(values: string[], document: DocumentLike, operation: string): string[] {
  const fields = listOf(values);
  if (fields.length === 0) return fields;
  const { library } = catalogueOf(document);
  const writes = writesOf(new WiringIndex(library, () => false).resultOf(library.bridges.get(operation)!));
  // A wire to the whole output may give any field.
  if (writes.some(({ path }) => path.length === 0)) return fields;

  const wired = new Set(writes.map(({ path }) => String(path[0])));
  for (const key of new Set(fields.map((field) => field.split(".", 1)[0]!))) {
    if (key === "*" || wired.has(key)) continue;
    say(`warning: ${operation} has no wire to "${key}". ${didYouMean(key, wired)}`.trimEnd());
  }
  return fields;
}
