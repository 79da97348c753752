import type { Instruction, Statement } from "../ast.js";
import { spells } from "../syntax/keywords.js";
import { tokenize, type Token } from "../syntax/lexer.js";
import { LINE_BREAK, type Source } from "../source.js";
import { normalizeLineBreaks } from "../syntax/strings.js";
import { childrenOf, type Node } from "../tree.js";

/** A token or a comment, with what its layout depends on. */
export interface Piece {
  text: string;
  role: "comment" | "version" | "blockOpen" | "blockClose" | "jsonOpen" | "jsonClose" | "as" | "asName" | "other";
  /** Whether a space parts it from a piece before it on the same line. */
  spaced: boolean;
  /** How many line breaks the author put before it. */
  breaks: number;
  /** What it is the first token of. A section is a tool, define or bridge, and "chain" is a statement with `<-`. */
  begins?: "section" | "with" | "chain" | "other";
}

/** A stretch of text in which signs are spaced differently: JSON, or a reference with its pipes. */
interface Stretch {
  kind: "json" | "source";
  end: number;
}

/** The tokens and comments of a text. The tree tells what a token alone cannot, such as which kind of colon it is. */
export function piecesOf(source: Source, instructions: readonly Instruction[]): Piece[] {
  const { beginnings, stretches } = landmarksOf(source, instructions);
  const pieces: Piece[] = [];
  let end = 0;
  let previous: Piece | undefined;
  let stretch: Stretch | undefined;
  let statement: Statement | Instruction | undefined;

  for (const token of tokenize(source)) {
    const begins = beginnings.get(token.start);
    statement = begins ?? statement;
    const inside = stretch && token.start < stretch.end ? stretch.kind : undefined;
    if (!inside) {
      const startsConstValue = statement?.kind === "const" && previous?.text === "=";
      stretch = startsConstValue ? { kind: "json", end: source.endOf(statement!.loc) } : stretches.get(token.start);
    }
    const startsJson = !inside && stretch?.kind === "json";
    const breaks = readGap(source.text.slice(end, token.start), pieces);
    end = token.end;
    const piece: Piece = {
      text: normalizeLineBreaks(token.text),
      role: stretch ? roleInStretch(token, stretch) : begins ? "other" : roleOf(token, previous, statement),
      spaced: begins !== undefined || isSpaced(previous?.text, token, inside, startsJson),
      breaks,
      begins: begins && beginningOf(begins),
    };
    pieces.push(piece);
    previous = piece;
  }
  readGap(source.text.slice(end), pieces);
  return pieces;
}

function landmarksOf(
  source: Source,
  instructions: readonly Instruction[],
): { beginnings: Map<number, Statement | Instruction>; stretches: Map<number, Stretch> } {
  const beginnings = new Map<number, Statement | Instruction>();
  const stretches = new Map<number, Stretch>();

  const visit = (node: Node | Instruction): void => {
    if (node.kind === "literal" || node.kind === "reference" || node.kind === "pipe") {
      const kind = node.kind === "literal" ? "json" : "source";
      stretches.set(source.startOf(node.loc), { kind, end: source.endOf(node.loc) });
    }
    // The body of a shorthand bridge is not in the text.
    if ("body" in node && !("shorthand" in node)) {
      for (const statement of node.body) beginnings.set(source.startOf(statement.loc), statement);
      if ("format" in node) node.body.forEach(visit);
    }
    if ("format" in node) beginnings.set(source.startOf(node.loc), node);
    else childrenOf(node).forEach(visit);
  };
  instructions.forEach(visit);
  return { beginnings, stretches };
}

function beginningOf(node: Statement | Instruction): Piece["begins"] {
  if ("format" in node) return node.kind === "const" ? "other" : "section";
  if (node.kind === "wire") return node.constant === undefined ? "chain" : "other";
  if (node.kind === "alias" || node.kind === "spread") return "chain";
  return node.kind === "with" ? "with" : "other";
}

function roleInStretch({ text }: Token, { kind }: Stretch): Piece["role"] {
  if (kind === "json" && (text === "{" || text === "[")) return "jsonOpen";
  return kind === "json" && (text === "}" || text === "]") ? "jsonClose" : "other";
}

function roleOf(
  { text }: Token,
  previous: Piece | undefined,
  statement: Statement | Instruction | undefined,
): Piece["role"] {
  if (!statement) return previous ? "version" : "other";
  if (text === "{") return "blockOpen";
  if (text === "}") return "blockClose";
  if (previous?.role === "as") return "asName";
  if (!previous || !spells(text, "as")) return "other";
  // Anywhere else the word is a name or a key.
  const renames = statement.kind === "with" && !previous.begins && previous.text !== ".";
  return renames || previous.text === "]" ? "as" : "other";
}

function isSpaced(
  previous: string | undefined,
  token: Token,
  inside: string | undefined,
  startsJson: boolean,
): boolean {
  if (inside) return inside === "json" && (previous === "," || previous === ":");
  if (previous === "." || previous === "?." || previous === "(") return false;
  return startsJson || (token.kind !== "tag" && ![".", "?.", ")", "[", "]"].includes(token.text));
}

/** Adds the comments between two tokens to `pieces`, and counts the line breaks after the last of them. */
function readGap(gap: string, pieces: Piece[]): number {
  let breaks = -1;
  for (const line of gap.split(LINE_BREAK)) {
    breaks++;
    const comment = line.trim();
    if (comment === "") continue;
    pieces.push({ text: comment, role: "comment", spaced: true, breaks });
    breaks = 0;
  }
  return breaks;
}
