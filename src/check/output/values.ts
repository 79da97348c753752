import type * as ast from "../../language/ast.js";
import type { Node } from "../../language/tree.js";
import type { Writing } from "../../plan/expressions/scope.js";
import { entryOf } from "../../support/collections.js";
import { writesOf } from "../facts/writes.js";

/** What the text says of a value: a term, or one of the two forms that terms come down to. */
export type Value = ast.Term | ast.Control | Built | Json;

/** Where findings about a value are reported. */
export interface Place {
  at: Node | ast.Body;
  loc: ast.SourceLocation;
}

/** The wires to one path of an output or an element, and to the paths beneath it. */
export interface Built extends Place {
  kind: "built";
  statements: (ast.Wire | ast.Spread)[];
  keys: Map<string, Built>;
}

/** A literal, a const, or a part of one. */
export interface Json extends Place {
  kind: "json";
  json: unknown;
}

export function build(writings: readonly Writing[], at: ast.Body | ast.Mapping): Built {
  const root = empty({ at, loc: at.loc });
  for (const { statement, path, authors } of writesOf(writings)) {
    let built = root;
    path.forEach((key, depth) => {
      const author = authors[depth]!;
      built = entryOf(built.keys, String(key), () => empty({ at: author, loc: author.target.loc }));
    });
    built.statements.push(statement);
  }
  return root;
}

function empty(place: Place): Built {
  return { kind: "built", ...place, statements: [], keys: new Map() };
}
