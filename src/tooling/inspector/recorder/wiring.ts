/** The text of the blocks that ran, cut into pieces by what became of each wire and each of its terms. */
import type { Wiring } from "../../../graphql/operation/wiring.js";
import type * as ast from "../../../language/ast.js";
import { nameOf, originOf } from "../../../language/document.js";
import { chainsOf, childrenOf, termsOf, type Node } from "../../../language/tree.js";
import type { FieldFailure } from "../../../runtime/events/events.js";
import type { Failure } from "../../../runtime/scheduler/halt.js";
import { entryOf } from "../../../support/collections.js";
import { namesHeaders, namesSecret, REDACTED } from "../../../support/secrets.js";
import type { BlockRecord, WiringPiece, WireRecord, WireState } from "../record.js";
import type { Censor } from "./censor.js";
import type { TrailTerm, Trails } from "./trails.js";

/** How a stretch of text is shown. A later one covers an earlier one, as a term does its wire. */
interface Stroke extends Omit<WiringPiece, "text"> {
  loc: ast.SourceLocation;
  isSecret?: boolean;
}

interface Place {
  wire: number | undefined;
  /** The keys that the wires around it write, from the outermost. */
  keys: string[];
}

const WEIGHTS: readonly WireState[] = ["skipped", "ran", "caught", "failed"];

export class WiringTable {
  readonly blocks: BlockRecord[] = [];
  readonly wires: WireRecord[] = [];
  /** The failures that became errors of the result. */
  readonly reported: ReadonlySet<Failure>;
  private readonly byTerm = new Map<Node, number>();
  private readonly byBlock = new Map<ast.Instruction, { wire: number; loc: ast.SourceLocation }[]>();
  private readonly sourceLines = new Map<string, string[]>();

  /** `bridges` has the names of those that were started. */
  constructor(
    private readonly trails: Trails,
    bridges: ReadonlyMap<Wiring, ReadonlySet<string>>,
    failures: readonly FieldFailure[],
    private readonly censor: Censor,
  ) {
    this.reported = new Set(failures.map(({ failure }) => failure));
    const blocks = new Map<ast.Body, ast.BridgeDocument>();
    for (const [{ catalogue, document }, names] of bridges) {
      for (const name of names) blocks.set(catalogue.library.bridges.get(name)!, document);
    }
    for (const [block, document] of trails.blocks) blocks.set(block, document);
    for (const [block, document] of blocks) this.addBlock(block, document);
    for (const failure of failures) {
      const wire = this.wires[this.wireAt(failure) ?? -1];
      if (wire) wire.state = "failed";
    }
  }

  wireOf(term: TrailTerm): number | undefined {
    return this.byTerm.get(term);
  }

  /** The innermost wire around the place where a failure is reported. */
  wireAt({ run, site }: FieldFailure): number | undefined {
    const block = site && run.environment.document?.instructions[site.block];
    return block && this.byBlock.get(block)?.findLast(({ loc }) => contains(loc, site.loc))?.wire;
  }

  private addBlock(block: ast.Body, document: ast.BridgeDocument): void {
    const { source, filename } = originOf(document, document.instructions.indexOf(block));
    const strokes: Stroke[] = [];
    const wires = entryOf(this.byBlock, block, () => []);

    /** Gives the state of the node's own terms. The wires inside it count only as a sign that it ran. */
    const visit = (node: Node, outer: Place, isTerm: boolean): WireState => {
      const isWire = node.kind === "wire" || node.kind === "alias" || node.kind === "spread";
      const wire = isWire ? this.wires.length : outer.wire;
      const { loc } = node;
      if (isWire) {
        this.wires.push({
          block: this.blocks.length,
          startLine: loc.startLine,
          endLine: loc.endLine,
          state: "skipped",
        });
        wires.push({ wire: wire!, loc });
      }
      const keys = [...outer.keys, ...keysOf(node)];
      const stroke: Stroke = { loc, wire };
      if (isWire || isTerm) strokes.push(stroke);
      if (wire !== undefined) this.byTerm.set(node, wire);

      const terms = new Set<Node>(
        node.kind === "ternary" ? [node.whenTrue, node.whenFalse] : chainsOf(node).flatMap(termsOf),
      );
      let state = this.stateOf(node);
      for (const child of childrenOf(node)) {
        const inner = visit(child, { wire, keys }, terms.has(child));
        const counted = isWire || inner === "skipped" ? inner : "ran";
        if (WEIGHTS.indexOf(counted) > WEIGHTS.indexOf(state)) state = counted;
      }
      // Where a `catch` has stood in, only the term that failed is marked.
      stroke.state = isWire && state === "caught" ? "ran" : state;
      if (isWire) this.wires[wire!]!.state = state;
      if ((holdsText(node) && leadsToSecret(keys)) || looksLikeKey(node)) strokes.push({ loc, wire, isSecret: true });
      return state;
    };
    for (const statement of block.body) visit(statement, { wire: undefined, keys: [] }, false);

    if (source === undefined)
      this.censor.leftOut.add("A document was given without its text, so its wiring can't be shown.");
    const lines = source === undefined ? [] : this.linesOf(source, block.loc, strokes);
    this.blocks.push({ name: nameOf(block), file: filename, lines });
  }

  private stateOf(node: Node): WireState {
    const failures = this.trails.terms.get(node as TrailTerm);
    if (!failures?.size) return failures ? "ran" : "skipped";
    return [...failures].some((failure) => this.reported.has(failure)) ? "failed" : "caught";
  }

  private linesOf(source: string, { startLine, endLine }: ast.SourceLocation, strokes: Stroke[]): BlockRecord["lines"] {
    const all = entryOf(this.sourceLines, source, () => source.split(/\r\n?|\n/));
    const texts = all.slice(startLine - 1, endLine);
    const painted = texts.map(({ length }) => new Array<Stroke | undefined>(length).fill(undefined));
    for (const stroke of strokes) {
      const { loc } = stroke;
      const under = painted[loc.startLine - startLine]?.[loc.startColumn - 1];
      if (stroke.isSecret) stroke.state = under?.state;
      for (let line = loc.startLine; line <= loc.endLine; line++) {
        const [from, to] = [
          line === loc.startLine ? loc.startColumn - 1 : 0,
          line === loc.endLine ? loc.endColumn : undefined,
        ];
        painted[line - startLine]?.fill(stroke, from, to);
      }
    }
    return texts.map((text, at) => ({ number: startLine + at, pieces: this.piecesOf(text, painted[at]!) }));
  }

  private piecesOf(line: string, strokes: (Stroke | undefined)[]): WiringPiece[] {
    const pieces: WiringPiece[] = [];
    for (let start = 0, end = 1; start < line.length; end++) {
      const stroke = strokes[start];
      if (end < line.length && strokes[end] === stroke) continue;
      const text = stroke?.isSecret ? `"${REDACTED}"` : this.censor.wiring(line.slice(start, end));
      pieces.push({ text, wire: stroke?.wire, state: stroke?.state });
      start = end;
    }
    return pieces;
  }
}

function keysOf(node: Node): string[] {
  if (node.kind === "alias") return [node.name];
  return node.kind === "wire" || node.kind === "scope" ? node.target.path.map(String) : [];
}

/** The `key` of a `batch` is the name of a column. */
function leadsToSecret(keys: string[]): boolean {
  return keys.some((key, at) => (namesSecret(key) && keys[at - 1] !== "batch") || namesHeaders(key));
}

/** A template such as `"Bearer {context.token}"` holds no credential itself. */
function holdsText(node: Node): boolean {
  if (node.kind === "literal") return !/^(?:null|true|false|"")$/.test(node.json);
  return node.kind === "template" && node.parts.some((part) => typeof part === "string" && /\S{7}/.test(part));
}

/** A constant in a wire that did not run was in no request, so nothing else would give it away. */
function looksLikeKey(node: Node): boolean {
  return node.kind === "literal" && /^"(?=.*\d)(?=.*[A-Za-z])[\w+=-]{16,}"$/.test(node.json);
}

function contains(outer: ast.SourceLocation, { startLine, startColumn }: ast.SourceLocation): boolean {
  const isAfterStart = (startLine - outer.startLine || startColumn - outer.startColumn) >= 0;
  return isAfterStart && (startLine - outer.endLine || startColumn - outer.endColumn) <= 0;
}
