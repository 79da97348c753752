import type { Literal, SourceLocation } from "../../ast.js";
import { parseBlocks } from "../block-parser.js";
import { isMapping, type Block, type Json, type Path, type Wire } from "../syntax.js";
import { LINE_BREAK, type Source } from "../../source.js";
import { alignComments } from "../../printing/indentation.js";
import { linesOf, render } from "../../printing/lines.js";
import type { Piece } from "../../printing/pieces.js";

/** A statement, or the first line of a block. Only JSON makes one end on a later line. */
interface Code {
  text: string;
  level: number;
  begins: Piece["begins"];
  endLine: number;
}

/** Gives JSON as it is to follow an `=`, with any further lines indented from the margin. */
type JsonFormatter = (written: string) => string;

/** Reformats a classic text in its own dialect, where each statement has a line and values are not tokens. */
export function formatClassic(source: Source, unit: string, formatJson: JsonFormatter, refuse: () => void): string {
  const file = parseBlocks(source);
  if (file.problems.length > 0) refuse();
  const written = source.text.split(LINE_BREAK);
  const comments = new Map(file.comments.map(({ line, text }) => [line, text]));
  const codeOn = (line: number): string => {
    const whole = written[line - 1]!.trim();
    return whole.slice(0, whole.length - (comments.get(line)?.length ?? 0)).trimEnd();
  };
  const statements = new Statements(source, codeOn, (json, level) =>
    formatJson(json).replace(/\n(?=.)/g, `\n${unit.repeat(level)}`),
  );
  for (const block of file.blocks) statements.addBlock(block);

  const pieces: Piece[] = [];
  const levels = new Map<Piece, number>();
  let breaks = 0;
  const add = (text: string, role: Piece["role"], begins?: Piece["begins"]): Piece => {
    pieces.push({ text, role, begins, breaks, spaced: true });
    breaks = 0;
    return pieces.at(-1)!;
  };
  for (let line = 1; line <= written.length; line++, breaks++) {
    const code = statements.byLine.get(line);
    if (code) {
      const opens = code.begins === "section" && code.text.endsWith("{");
      levels.set(add(opens ? code.text.slice(0, -2) : code.text, "other", code.begins), code.level);
      if (opens) add("{", "blockOpen");
      line = code.endLine;
    } else if (codeOn(line) === "}") add("}", "blockClose");
    else if (codeOn(line) !== "") add(codeOn(line), "other", "other");
    if (comments.has(line)) add(comments.get(line)!, "comment");
  }

  const lines = linesOf(pieces);
  return render(
    lines,
    alignComments(lines, (line) => levels.get(line.pieces[0]!) ?? 0),
    unit,
  );
}

class Statements {
  readonly byLine = new Map<number, Code>();

  constructor(
    private readonly source: Source,
    private readonly codeOn: (line: number) => string,
    private readonly formatJson: (written: string, level: number) => string,
  ) {}

  addBlock(block: Block): void {
    if (block.kind === "const") return this.addJson(block.loc, block.value, 0);
    const head = this.wordsOn(block.loc).replace(/ ?\{ ?/, " {");
    this.add({ ...block.loc, endLine: block.loc.startLine }, head, 0, "section");
    for (const { loc } of block.withLines) this.add(loc, this.wordsOn(loc), 1, "with");
    for (const wire of block.wires) {
      this.addWire(wire, 1);
      // Indentation may decide which inner list a line belongs to, so a line that was deeper than another stays deeper.
      const indents = wire.elements.some(isMapping) ? wire.elements.map(({ indent }) => indent) : [];
      const depths = new Map([...new Set(indents)].sort((a, b) => a - b).map((indent, depth) => [indent, depth]));
      for (const element of wire.elements) this.addWire(element, 2 + (depths.get(element.indent) ?? 0));
    }
    for (const { loc, value } of block.kind === "tool" ? block.onErrors : []) {
      if (value.kind === "literal") this.addJson(loc, value, 1);
      else
        this.add(
          loc,
          this.wordsOn(loc).replace(/ ?<- ?(#?)/, (_, hash: string) => ` <-${hash || " "}`),
          1,
          "other",
        );
    }
  }

  private addJson(loc: SourceLocation, { written }: Json, level: number): void {
    const head = this.wordsOn(loc).replace(/ ?=.*/, " =");
    this.add(loc, head + this.formatJson(written, level), level, "other");
  }

  /** The paths and values of a wire stay as written. Between two of them there is one sign, which is spaced anew. */
  private addWire({ target, constant, sources, ifNullish, ifFailed, loc }: Wire, level: number): void {
    const { source } = this;
    const parts = [constant, ...sources, ifNullish, ifFailed].flatMap<Path | Literal>((part) =>
      part?.kind === "source" ? [...part.stages, part.path] : (part ?? []),
    );
    let text = this.textOf(target);
    let end = source.endOf(target.loc);
    for (const part of parts) {
      const sign = source.text.slice(end, source.startOf(part.loc)).trim();
      const value = this.textOf(part);
      // After a space, a path that starts with `#` would be a comment.
      const after = sign === ":" || (sign !== "=" && value.startsWith("#")) ? "" : " ";
      text += `${sign === ":" ? "" : " "}${sign}${after}${value}`;
      end = source.endOf(part.loc);
    }
    this.add(loc, text, level, constant ? "other" : "chain");
  }

  private textOf(part: Path | Literal): string {
    const isStructure = part.kind === "literal" && /^[[{]/.test(part.json);
    const text = this.source.text.slice(this.source.startOf(part.loc), this.source.endOf(part.loc));
    return isStructure && !text.includes("#") ? part.json : text;
  }

  private wordsOn({ startLine }: SourceLocation): string {
    return this.codeOn(startLine).replace(/\s+/g, " ");
  }

  private add({ startLine, endLine }: SourceLocation, text: string, level: number, begins: Code["begins"]): void {
    this.byLine.set(startLine, { text, level, begins, endLine });
  }
}
