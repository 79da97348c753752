import type { Declaration, Instruction, Name, SourceLocation, Target } from "../ast.js";
import type { Node } from "../tree.js";

/**
 * Where a node's words are, under the names of the members that hold them; a `with` line without `as` has no `handle`.
 * `keys` has one span for each step of a reference, a pipe or a target. The word before those has a `loc` of its own.
 */
export type Spans = Partial<Record<"name" | "handle" | "iterator" | "from" | "type" | "field", SourceLocation>> & {
  keys?: SourceLocation[];
};

/** Given to the parser for a text that is being edited. The spans stay out of the tree, to keep stored documents small. */
export interface Draft {
  spans: Map<Instruction | Node | Target, Spans>;
  /** Whether a word that has not been typed yet is read as an empty one: `o.a <- api.` then ends in the key "". */
  fillsGaps: boolean;
  /**
   * Told of each name that nothing declares. While it runs, `inSight` gives the names that could stand there, each with
   * its declaration unless it needs none.
   */
  onUnknownName?: (name: Name, inSight: () => Map<string, Declaration | undefined>) => void;
}
