import type { Instruction, Statement } from "../ast.js";
import { spells } from "../syntax/keywords.js";
import { tokenize, type Token } from "../syntax/lexer.js";
import { LINE_BREAK, type Source } from "../source.js";
import { normalizeLineBreaks } from "../syntax/strings.js";
import { Landmarks, type Purpose, type TextStretch } from "./landmarks.js";

/** "open" and "close" are the brackets around the items of a call or a literal, which keep the lines they were given. */
type Bracket = "blockOpen" | "blockClose" | "jsonOpen" | "jsonClose" | "open" | "close";

/** A token or a comment, with what its layout depends on. */
export interface Piece {
  text: string;
  role: Bracket | "comment" | "version" | "as" | "asName" | "other";
  /** Whether a space parts it from a piece before it on the same line. */
  spaced: boolean;
  /** How many line breaks the author put before it. */
  breaks: number;
  /**
   * What it is the first token of. A section is a tool, define or bridge, with a blank line above it. A "brief" block,
   * such as `bridge T.f <- x`, needs none below another. "chain" is a statement with `<-`.
   */
  begins?: "section" | "brief" | "with" | "chain" | "other";
  /** Whether it is the first token of an argument, or of a member or an item of a literal. */
  startsItem?: boolean;
}

/** The tokens and comments of a text. */
export function piecesOf(source: Source, instructions: readonly Instruction[]): Piece[] {
  const reader = new TokenReader(new Landmarks(source, instructions), source);
  const pieces: Piece[] = [];
  let end = 0;
  for (const token of tokenize(source)) {
    const breaks = readGap(source.text.slice(end, token.start), pieces);
    pieces.push(reader.read(token, end, breaks));
    end = token.end;
  }
  readGap(source.text.slice(end), pieces);
  return pieces;
}

const OPENERS = new Set("{[(");
const CLOSERS = new Set("}])");

/** Takes the tokens in order, and gives each its role and its spacing. */
class TokenReader {
  private previous: Piece | undefined;
  private previousPurpose: Purpose | undefined;
  private stretch: TextStretch | undefined;
  private statement: Statement | Instruction | undefined;
  /** The purpose of the next sign of each kind. */
  private readonly expected = new Map<string, Purpose>();
  private readonly brackets: Piece[] = [];

  constructor(
    private readonly landmarks: Landmarks,
    private readonly source: Source,
  ) {}

  read(token: Token, previousEnd: number, breaks: number): Piece {
    const { text, start } = token;
    const begins = this.landmarks.beginnings.get(start);
    this.statement = begins ?? this.statement;
    const inside = this.stretch && start < this.stretch.end ? this.stretch.kind : undefined;
    if (!inside) this.stretch = this.stretchFrom(start);
    const purpose = this.purposeOf(token, previousEnd);
    const startsItem = this.startsItem(token);
    const piece: Piece = {
      text: normalizeLineBreaks(text),
      role: this.roleOf(text, purpose, begins !== undefined || startsItem),
      spaced: begins !== undefined || this.isSpaced(token, inside, purpose),
      breaks,
      begins: begins && beginningOf(begins),
      startsItem,
    };
    if (OPENERS.has(text)) this.brackets.push(piece);
    if (CLOSERS.has(text)) this.brackets.pop();
    this.previousPurpose = purpose;
    return (this.previous = piece);
  }

  private stretchFrom(start: number): TextStretch | undefined {
    const { statement, previous } = this;
    const startsConstValue = statement?.kind === "const" && previous?.text === "=";
    return startsConstValue
      ? { kind: "json", end: this.source.endOf(statement.loc) }
      : this.landmarks.stretches.get(start);
  }

  private purposeOf({ text, start }: Token, previousEnd: number): Purpose | undefined {
    for (const offset of [previousEnd, start]) {
      for (const [sign, purpose] of this.landmarks.signs.get(offset) ?? []) this.expected.set(sign, purpose);
    }
    const purpose = this.expected.get(text);
    this.expected.delete(text);
    return purpose;
  }

  private startsItem({ text, start }: Token): boolean {
    const bracket = this.brackets.at(-1);
    if (bracket?.role !== "open" || CLOSERS.has(text)) return false;
    return this.previous === bracket || this.previous?.text === "," || this.landmarks.members.has(start);
  }

  private roleOf(text: string, purpose: Purpose | undefined, isFirst: boolean): Piece["role"] {
    const { previous, statement, stretch } = this;
    if (stretch) return roleInStretch(text, stretch);
    if (!statement) return previous ? "version" : "other";
    if (purpose && OPENERS.has(text)) return "open";
    if (CLOSERS.has(text) && this.brackets.at(-1)?.role === "open") return "close";
    if (text === "{") return "blockOpen";
    if (text === "}") return "blockClose";
    if (isFirst || !previous) return "other";
    if (previous.role === "as") return "asName";
    if (!spells(text, "as")) return "other";
    // Anywhere else the word is a name or a key.
    const renames = statement.kind === "with" && !previous.begins && previous.text !== ".";
    return renames || previous.text === "]" ? "as" : "other";
  }

  private isSpaced(
    { text, kind }: Token,
    inside: TextStretch["kind"] | undefined,
    purpose: Purpose | undefined,
  ): boolean {
    const previous = this.previous?.text ?? "";
    if (inside) return inside === "json" && (previous === "," || previous === ":");
    if ([".", "?.", "(", "["].includes(previous) || this.previousPurpose === "tight") return false;
    // An index may have a sign, as in `f()[-1]`.
    const bracket = this.brackets.at(-1);
    if (bracket?.text === "[" && bracket.role !== "open") return false;
    if (purpose) return purpose === "literal" || (purpose === "tight" && text !== ":");
    if (previous === "{" && text === "}") return false;
    return this.stretch?.kind === "json" || (kind !== "tag" && ![".", "?.", ")", "[", "]", ","].includes(text));
  }
}

function beginningOf(node: Statement | Instruction): Piece["begins"] {
  if ("oneLine" in node || node.kind === "rename") return "brief";
  if ("format" in node) return node.kind === "const" ? "other" : "section";
  if (node.kind === "wire") return node.constant === undefined ? "chain" : "other";
  if (node.kind === "alias" || node.kind === "spread") return "chain";
  return node.kind === "with" ? "with" : "other";
}

function roleInStretch(text: string, { kind }: TextStretch): Piece["role"] {
  if (kind === "json" && (text === "{" || text === "[")) return "jsonOpen";
  return kind === "json" && (text === "}" || text === "]") ? "jsonClose" : "other";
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
