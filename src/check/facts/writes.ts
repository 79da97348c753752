import type * as ast from "../../language/ast.js";
import { relativeWritings } from "../../plan/expressions/objects.js";
import type { Writing } from "../../plan/expressions/scope.js";

/** A wire or a spread with its full path. */
export interface WriteLine {
  statement: ast.Wire | ast.Spread;
  path: ast.Key[];
  /** For each key of the path, the wire or scope block whose target spells it. */
  authors: (ast.Wire | ast.ScopeBlock)[];
}

/** The wires and spreads among `writings` and in their scope blocks. */
export function writesOf(
  writings: readonly Writing[],
  above: Omit<WriteLine, "statement"> = { path: [], authors: [] },
): WriteLine[] {
  return writings.flatMap((statement) => {
    if (statement.kind === "spread") return { ...above, statement };
    const { path } = statement.target;
    const place = { path: [...above.path, ...path], authors: [...above.authors, ...path.map(() => statement)] };
    return statement.kind === "wire" ? { ...place, statement } : writesOf(relativeWritings(statement.body), place);
  });
}

/** The value of a chain that is one literal and nothing else. */
export function constantOf({ first, fallbacks }: ast.Chain): unknown {
  return first.kind === "literal" && fallbacks.length === 0 ? JSON.parse(first.json) : undefined;
}
