/** The two ways to silence a finding: a comment in the file, and the option `ignoreFindings`. */
import type { BridgeDocument, Instruction, SourceLocation } from "../language/ast.js";
import { isClassic } from "../language/classic/index.js";
import { nameOf, originOf } from "../language/document.js";
import { tokenize } from "../language/syntax/lexer.js";
import { quote } from "../language/problem.js";
import { Source } from "../language/source.js";
import { walk, type Node } from "../language/tree.js";
import { entryOf } from "../support/collections.js";
import { didYouMean } from "../support/did-you-mean.js";
import { SEVERITIES } from "./finding.js";
import type { FindingReport } from "./findings.js";

const MARK = "bridgewire-ignore";
const COMMENT = /#[^\r\n]*/g;
/** Codes with commas between them. What follows is the author's reason. */
const DIRECTIVE = new RegExp(String.raw`^#\s*${MARK}(?![\w-]):?\s*([\w-]+(?:\s*,\s*[\w-]+)*)?`);
const STATEMENTS = new Set<Node["kind"]>(["with", "alias", "force", "wire", "scope", "spread", "onError"]);

/** Offsets in a file's text. The end is exclusive. */
interface Span {
  start: number;
  end: number;
}

interface Directive extends Span {
  codes: string[];
  /** The offset of the character that it is about: the last before it on its line, or else the first after it. */
  anchor: number;
}

/** The comment that silences a finding in the statement below it. */
export function silencingComment(code: string): string {
  return `# ${MARK} ${code}`;
}

/** The block, and the statements in it that a comment can be about. Each comes before those inside it. */
export function silenceableIn(block: Instruction): (Instruction | Node)[] {
  const found: (Instruction | Node)[] = [block];
  // The statements that a shorthand bridge stands for are not in the text.
  if (!("body" in block) || (block.kind === "bridge" && block.shorthand)) return found;
  const unwritten = new Set<Node>("oneLine" in block ? block.body : []);
  walk(block.body, (node) => {
    for (const statement of impliedBy(node)) unwritten.add(statement);
    if (STATEMENTS.has(node.kind) && !unwritten.has(node)) found.push(node);
  });
  return found;
}

/** Throws if an entry of the option is not a code, alone or with `@` and a place. */
export function checkIgnored(ignored: unknown, option = 'The option "ignoreFindings"'): void {
  if (!Array.isArray(ignored) || ignored.some((entry) => typeof entry !== "string")) {
    throw new TypeError(`${option} must be a list of strings, such as ["unused-handle@Query.book"].`);
  }
  for (const entry of ignored as string[]) {
    const problem = problemWithCode(entry.split("@")[0]!);
    if (problem) throw new TypeError(`${option} has ${quote(entry)}. ${problem}`);
  }
}

/** The reports that nothing silences, and one for each comment that names no code. */
export function withoutIgnored(
  reports: FindingReport[],
  document: BridgeDocument,
  ignored: readonly string[],
): FindingReport[] {
  const blocksBySource = new Map<string, number[]>();
  document.instructions.forEach((_, block) => {
    const { source } = originOf(document, block);
    if (source !== undefined) entryOf(blocksBySource, source, () => []).push(block);
  });
  const commentsByBlock = new Map<number, Comments>();
  const mistakes = [...blocksBySource].flatMap(([text, blocks]) => {
    if (!text.includes(MARK)) return [];
    const comments = new Comments(text, blocks, document);
    for (const block of blocks) commentsByBlock.set(block, comments);
    return comments.mistakes;
  });

  const entries = new Set(ignored);
  return [...reports, ...mistakes].filter((report) => {
    const { code, block, loc } = report;
    const { filename = "" } = originOf(document, block);
    // A finding about the header may be in a file that has no block.
    const instruction = document.instructions[block];
    const places = [filename, `${filename}:${loc.startLine}`, ...(instruction ? [nameOf(instruction)] : [])];
    const isNamed = entries.has(code) || places.some((place) => entries.has(`${code}@${place}`));
    return !isNamed && !commentsByBlock.get(block)?.silences(report);
  });
}

/** The directives of one file. Each covers a statement or a block, not a line, so that formatting changes nothing. */
class Comments {
  readonly mistakes: FindingReport[] = [];
  private readonly source: Source;
  private readonly silenced = new Map<string, Span[]>();

  constructor(text: string, blocks: number[], { instructions }: BridgeDocument) {
    const source = (this.source = new Source(text));
    const spanOf = ({ loc }: { loc: SourceLocation }): Span => ({ start: source.startOf(loc), end: source.endOf(loc) });
    const statements = blocks.flatMap((position) => silenceableIn(instructions[position]!).map(spanOf));
    const isLineBased = isClassic(text);

    for (const { codes, anchor, start, end } of directivesIn(source)) {
      const innermost = statements.findLast((span) => span.start <= anchor && anchor < span.end);
      const spans = innermost ? [innermost] : [];
      // A classic line may be lowered to several statements.
      if (isLineBased) spans.push(lineAround(source, anchor));
      for (const code of codes) {
        entryOf(this.silenced, code, () => []).push(...spans);
        const message = problemWithCode(code);
        if (!message) continue;
        const block = blocks.find((position) => spanOf(instructions[position]!).end > start) ?? blocks.at(-1)!;
        this.mistakes.push({ code: "unknown-code", message, block, loc: source.locate(start, end) });
      }
    }
  }

  silences({ code, loc }: FindingReport): boolean {
    const offset = this.source.startOf(loc);
    return this.silenced.get(code)?.some(({ start, end }) => start <= offset && offset < end) ?? false;
  }
}

/** The statements that a short form stands for. No comment is about one of these alone. */
function impliedBy(node: Node): Node[] {
  if (node.kind === "call") return [node.callee];
  if (node.kind === "mapping" && node.toValue) return node.body;
  return node.kind === "with" && node.implied ? [node] : [];
}

/** Comments are looked for between tokens, since a `#` inside a string starts none. */
function directivesIn(source: Source): Directive[] {
  const { text } = source;
  const directives: Directive[] = [];
  let gapStart = 0;
  for (const token of [...tokenize(source), { start: text.length, end: text.length }]) {
    for (const { 0: comment, index } of text.slice(gapStart, token.start).matchAll(COMMENT)) {
      const match = DIRECTIVE.exec(comment);
      if (!match) continue;
      const start = gapStart + index;
      const isTrailing = gapStart > 0 && source.lineAt(gapStart - 1) === source.lineAt(start);
      const codes = (match[1] ?? "").split(",").map((code) => code.trim());
      directives.push({ codes, anchor: isTrailing ? gapStart - 1 : token.start, start, end: start + comment.length });
    }
    gapStart = token.end;
  }
  return directives;
}

function lineAround(source: Source, offset: number): Span {
  const start = offset - source.locate(offset, offset).startColumn + 1;
  return { start, end: start + source.lineLength(source.lineAt(offset)) };
}

function problemWithCode(code: string): string | undefined {
  if (Object.hasOwn(SEVERITIES, code)) return undefined;
  const cure = didYouMean(code, Object.keys(SEVERITIES)) || "Name the code that is in brackets after the finding.";
  return `No finding has the code ${quote(code)}. ${cure}`;
}
