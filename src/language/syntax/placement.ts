import type { Alias, Statement } from "../ast.js";
import { Problem } from "../problem.js";

export const BLOCK_NAMES = {
  bridge: "bridge",
  define: "define",
  tool: "tool block",
  mapping: "mapping",
  scope: "scope block",
} as const;

export type BlockKind = keyof typeof BLOCK_NAMES;

type Placement = [what: string, allowedIn: BlockKind[], hint: string];

const BODIES: BlockKind[] = ["bridge", "define", "tool"];
const OBJECTS: BlockKind[] = ["tool", "mapping", "scope"];

/** Gives the statement back if a block of this kind takes it. `body` is the top-level block around that one. */
export function checkPlacement(statement: Statement, block: BlockKind, body: BlockKind): Statement {
  if (statement.kind === "alias") return statement;
  const [what, allowedIn, hint] = placementOf(statement);
  // A `with` may stand in a mapping if it may stand in the top-level block around it.
  const place = statement.kind === "with" && block === "mapping" ? body : block;
  if (allowedIn.includes(place)) return statement;
  throw new Problem(`${what} in a ${BLOCK_NAMES[place]}`, statement.loc, hint);
}

function placementOf(statement: Exclude<Statement, Alias>): Placement {
  switch (statement.kind) {
    case "with": {
      const { source } = statement;
      if (source !== "input" && source !== "output") return ['"with"', BODIES, "Move it out of the block."];
      return [`"with ${source}"`, ["bridge", "define"], `Declare it in the bridge or define whose ${source} it is.`];
    }
    case "force":
      return ['"force"', BODIES, "Move it out of the block."];
    case "onError":
      return ['"on error"', ["tool"], 'It belongs in a tool block; a wire takes "catch".'];
    case "spread":
      return [
        'A spread ("...")',
        OBJECTS,
        'Put it in a scope block on the output\'s handle, as in "o { ... <- value }".',
      ];
    case "wire":
    case "scope": {
      const { handle, path } = statement.target;
      if (handle)
        return [`A wire to the handle "${handle.text}"`, [...BODIES, "mapping"], "A target here starts with a dot."];
      const hint = 'Start it with a handle, such as the "o" of "with output as o".';
      return [`The relative target ".${path.join(".")}"`, OBJECTS, hint];
    }
  }
}
