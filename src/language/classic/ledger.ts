import type { SourceLocation } from "../ast.js";
import { Problem } from "../problem.js";
import type { Wire } from "./syntax.js";

/** A source as short as `||a` can be lowered to two aliases, so a text within its size limit could still fill the memory. */
const MAX_ALIASES = 500_000;

/** How much more than its own length a text may ask to have copied. */
const SPARE_CHARACTERS = 250_000;

/** What the lowering of one file keeps count of. */
export class Ledger {
  /** The lines that have a part in the lowered tree. The rest were dropped. */
  readonly kept = new Set<Wire>();
  private readonly limit: number;
  private repeated = 0;
  private aliases = 0;

  constructor(textLength: number) {
    this.limit = textLength + SPARE_CHARACTERS;
  }

  /** Notes that a wire is lowered, which from the second time on is a copy. `linesBelow` counts its element lines. */
  keep(wire: Wire, linesBelow = 0): void {
    const { loc } = wire;
    if (this.kept.has(wire)) this.countCopy(loc.endColumn - loc.startColumn + linesBelow, loc);
    this.kept.add(wire);
  }

  /** Some wires are lowered more than once, and a short text could ask for copies without end. */
  countCopy(characters: number, loc: SourceLocation): void {
    if ((this.repeated += characters) <= this.limit) return;
    const hint = "Each forced pipe repeats the wires to its tool, and each mapping the wires below its list.";
    throw new Problem(`Wires that repeat beyond the limit of ${this.limit} characters`, loc, hint);
  }

  countAlias(loc: SourceLocation): void {
    if (++this.aliases <= MAX_ALIASES) return;
    throw new Problem(`Fallbacks and paths beyond the limit of ${MAX_ALIASES} steps`, loc, "Split the file.");
  }
}
