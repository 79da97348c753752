import { didYouMean } from "../../support/did-you-mean.js";
import type * as ast from "../ast.js";
import type { CatchTexts } from "./chain-parser.js";
import { Cursor, UNBOUND, type Word } from "./cursor.js";
import type { Draft } from "./draft.js";
import { FORMAT, versionParts } from "../document.js";
import { parseJson } from "./json.js";
import { Problem, quote } from "../problem.js";
import { Recovery, TOP_LEVEL_KEYWORDS } from "./recovery.js";
import { parseRename } from "./rename-parser.js";
import type { Source } from "../source.js";
import { StatementParser } from "./statement-parser.js";

/** What the grammar alone makes of a text: its names are not bound yet. */
export interface ParsedFile {
  version: string | undefined;
  instructions: ast.Instruction[];
  problems: Problem[];
  /** Keywords used as names. Like the faults that the binder finds, they leave the tree whole. */
  nameProblems: Problem[];
  lostWords: ReadonlySet<string>;
  catchTexts: CatchTexts;
  /** The blocks that have a key in quotes. */
  withQuotedKeys: ReadonlySet<ast.Instruction>;
}

export function parseFile(source: Source, draft?: Draft): ParsedFile {
  return new FileParser(new Cursor(source, draft)).parseFile();
}

class FileParser {
  private readonly recovery: Recovery;
  private readonly statements: StatementParser;

  constructor(private readonly cursor: Cursor) {
    this.recovery = new Recovery(this.cursor);
    this.statements = new StatementParser(this.cursor, this.recovery);
  }

  /** file = header { const | tool | define | bridge | rename } */
  parseFile(): ParsedFile {
    const { cursor, recovery } = this;
    const atBlock = (): boolean => recovery.atTopLevelBlock();
    const version = recovery.attempt(() => this.parseHeader(), atBlock);
    const instructions: ast.Instruction[] = [];
    const withQuotedKeys = new Set<ast.Instruction>();
    while (!cursor.atEnd()) {
      cursor.quotedKeys = 0;
      const instruction = recovery.attempt(() => this.parseInstruction(), atBlock);
      if (instruction) instructions.push(instruction);
      if (instruction && cursor.quotedKeys > 0) withQuotedKeys.add(instruction);
    }
    const { problems, lostWords } = recovery;
    const { nameProblems, chains } = this.statements;
    return { version, instructions, problems, nameProblems, lostWords, catchTexts: chains.catchTexts, withQuotedKeys };
  }

  /** header = "version" NUMBER */
  private parseHeader(): string {
    const { cursor } = this;
    const { start } = cursor.expect("version");
    const version = cursor.expectNumber('a number, as in "version 1.5"');
    if (versionParts(version)[0] === 1 && /^[\d.]+$/.test(version)) return version;
    const hint = 'This release reads "version 1.5" and other 1.x files.';
    throw new Problem(`Unsupported version ${quote(version)}`, cursor.locFrom(start), hint);
  }

  private parseInstruction(): ast.Instruction {
    const { cursor } = this;
    if (cursor.at("bridge")) return this.parseBridge();
    if (cursor.at("tool")) return this.parseTool();
    if (cursor.at("define")) return this.parseDefine();
    if (cursor.at("const")) return this.parseConst();
    if (cursor.at("rename")) return parseRename(cursor);
    const { message, loc, hint } = cursor.unexpected('"bridge", "tool", "define", "const" or "rename"');
    throw new Problem(message, loc, (!cursor.habit() && didYouMean(cursor.token.text, TOP_LEVEL_KEYWORDS)) || hint);
  }

  /** const = "const" NAME "=" json */
  private parseConst(): ast.Const {
    const { cursor } = this;
    const { start } = cursor.expect("const");
    const { text: name, loc } = this.parseBlockName("a const");
    cursor.expect("=");
    const json = parseJson(cursor, `JSON in const ${quote(name)}`);
    return cursor.mark({ kind: "const", format: FORMAT, name, json, loc: cursor.locFrom(start) }, { name: loc });
  }

  /** tool = "tool" dotted "from" dotted [ block ] */
  private parseTool(): ast.ToolBlock {
    const { cursor, statements } = this;
    const { start } = cursor.expect("tool");
    const name = statements.parseDotted("a name for the tool");
    statements.refuseSoftKeyword(name, "a tool");
    cursor.expect("from");
    const from = statements.parseDotted("a function or another tool");
    const body = cursor.at("{") ? statements.parseBody("tool") : [];
    const head = { kind: "tool", format: FORMAT, name: name.text, from: from.text } as const;
    return cursor.mark({ ...head, body, loc: cursor.locFrom(start) }, { name: name.loc, from: from.loc });
  }

  /** define = "define" NAME body */
  private parseDefine(): ast.Define {
    const { cursor } = this;
    const { start } = cursor.expect("define");
    const { text: name, loc } = this.parseBlockName("a define");
    const rest = this.parseBody("define");
    return cursor.mark({ kind: "define", format: FORMAT, name, ...rest, loc: cursor.locFrom(start) }, { name: loc });
  }

  /** bridge = "bridge" NAME "." WORD ( body | "with" dotted ) */
  private parseBridge(): ast.Bridge {
    const { cursor, statements } = this;
    const { start } = cursor.expect("bridge");
    const type = cursor.expectName("a type, as in Query.field");
    cursor.expect(".");
    const field = cursor.expectWord("a field, as in Query.field");
    const head = { kind: "bridge", format: FORMAT, type: type.text, field: field.text } as const;
    const tool = cursor.skip("with") ? statements.parseDotted("a tool or define") : undefined;
    const rest = tool ? { body: passThrough(tool), shorthand: true as const } : this.parseBody("bridge");
    if (tool) cursor.mark(rest.body[0]!, { name: tool.loc });
    return cursor.mark({ ...head, ...rest, loc: cursor.locFrom(start) }, { type: type.loc, field: field.loc });
  }

  /** body = block | "<-" chain */
  private parseBody(kind: "bridge" | "define"): Pick<ast.Define, "body" | "oneLine"> {
    const { cursor, statements } = this;
    if (cursor.at("<-")) return { body: statements.parseOneLine(kind), oneLine: true };
    if (!cursor.at("{") && !cursor.atGap()) throw cursor.unexpected('"{" or "<-"');
    return { body: statements.parseBody(kind) };
  }

  private parseBlockName(what: string): Word {
    const name = this.cursor.expectName(`a name for ${what}`);
    this.statements.refuseSoftKeyword(name, what);
    return name;
  }
}

/** The body that `bridge T.f with tool` is short for. */
function passThrough({ text: tool, loc }: Word): ast.Statement[] {
  const handle = "target";
  const name = (text: string): ast.Name => ({ text, binding: UNBOUND, loc });
  const wire = (to: string, from: string): ast.Wire => ({
    kind: "wire",
    target: { handle: name(to), path: [], loc },
    value: { first: { kind: "reference", name: name(from), steps: [], loc }, fallbacks: [] },
    loc,
  });
  return [
    { kind: "with", id: 0, source: "tool", name: tool, handle, loc },
    { kind: "with", id: 1, source: "input", name: "input", handle: "input", loc },
    { kind: "with", id: 2, source: "output", name: "output", handle: "output", loc },
    wire(handle, "input"),
    wire("output", handle),
  ];
}
