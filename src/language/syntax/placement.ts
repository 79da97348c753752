import type { Statement } from "../ast.js";
import { Problem } from "../problem.js";

export const BLOCK_NAMES = {
  bridge: "bridge",
  define: "define",
  tool: "tool block",
  mapping: "mapping",
  scope: "scope block",
} as const;

export type BlockKind = keyof typeof BLOCK_NAMES;

interface Placement {
  what: string;
  allowedIn: BlockKind[];
  hint: string;
}

/** Gives the statement back if a block of this kind takes it. `body` is the top-level block around that one. */
export function checkPlacement(statement: Statement, block: BlockKind, body: BlockKind): Statement {
  const placement = placementOf(statement);
  // A mapping can declare only what its body has.
  const place = statement.kind === "with" && block === "mapping" ? body : block;
  if (!placement || placement.allowedIn.includes(place)) return statement;
  throw new Problem(`${placement.what} in a ${BLOCK_NAMES[place]}`, statement.loc, placement.hint);
}

function placementOf(statement: Statement): Placement | undefined {
  switch (statement.kind) {
    case "alias":
      return undefined;
    case "with":
      return statement.source === "input" || statement.source === "output"
        ? {
            what: `"with ${statement.source}"`,
            allowedIn: ["bridge", "define"],
            hint: `Declare it in the bridge or define whose ${statement.source} it is.`,
          }
        : { what: '"with"', allowedIn: ["bridge", "define", "tool"], hint: "Move it out of the block." };
    case "force":
      return { what: '"force"', allowedIn: ["bridge", "define", "tool"], hint: "Move it out of the block." };
    case "onError":
      return { what: '"on error"', allowedIn: ["tool"], hint: 'It belongs in a tool block; a wire takes "catch".' };
    case "spread":
      return {
        what: 'A spread ("...")',
        allowedIn: ["tool", "mapping", "scope"],
        hint: 'Put it in a scope block on the output\'s handle, as in "o { ... <- value }".',
      };
    case "wire":
    case "scope": {
      const { handle, path } = statement.target;
      return handle
        ? {
            what: `A wire to the handle "${handle.text}"`,
            allowedIn: ["bridge", "define", "tool", "mapping"],
            hint: "A target here starts with a dot.",
          }
        : {
            what: `The relative target ".${path.join(".")}"`,
            allowedIn: ["tool", "mapping", "scope"],
            hint: 'Start it with a handle, such as the "o" of "with output as o".',
          };
    }
  }
}
