import type { SourceLocation } from "../ast.js";
import { builtInSource, defaultHandle } from "../syntax/keywords.js";
import { MAX_PROBLEMS } from "../limits.js";
import { Problem, quote } from "../problem.js";
import type { Source } from "../source.js";
import { Scanner, WIRE_START } from "./scanner.js";
import * as syntax from "./syntax.js";
import { parseLongJson } from "./values.js";
import { parseBridgeWire, parseElement, parsePath, parseToolWire } from "./wire-parser.js";

const BLOCK_KEYWORDS = new Set(["bridge", "extend", "tool", "const"]);

const isId = (word: string): boolean => word !== "" && !/[^\p{L}\p{M}\p{N}_]/u.test(word);
const isName = (word: string): boolean => word.split(".").every((part) => isId(part.replaceAll("-", "_")));
const isOperation = (word: string): boolean => word.split(".").length === 2 && word.split(".").every(isId);

export interface ClassicFile {
  blocks: syntax.Block[];
  comments: syntax.Comment[];
  problems: Problem[];
}

export function parseBlocks(source: Source): ClassicFile {
  return new BlockParser(new Scanner(source)).parseFile();
}

class BlockParser {
  private readonly problems: Problem[] = [];

  constructor(private readonly scanner: Scanner) {}

  /** file = { const | tool | bridge | "---" } */
  parseFile(): ClassicFile {
    const { scanner, problems } = this;
    const blocks: syntax.Block[] = [];
    while (this.nextLine()) {
      const isRead = this.attempt(() => {
        if (scanner.skipKeyword("---")) scanner.endLine();
        else blocks.push(this.parseBlock());
      });
      if (!isRead) while (this.nextLine() && !this.atBlock()) scanner.skipLine();
    }
    return { blocks, comments: scanner.comments, problems };
  }

  private parseBlock(): syntax.Block {
    const { scanner } = this;
    const start = scanner.at;
    if (!this.atBlock()) throw scanner.unexpected('"bridge", "extend", "tool" or "const" to begin a block');
    if (scanner.skipKeyword("const")) return this.parseConst(start);
    return scanner.skipKeyword("bridge") ? this.parseBridge(start) : this.parseTool(start);
  }

  /** const = "const" ID "=" json */
  private parseConst(start: number): syntax.ConstBlock {
    const { scanner } = this;
    const name = scanner.expectWord("a name for the const", isId);
    if (!scanner.skip("=")) throw scanner.unexpected(`"=" after const ${quote(name)}`);
    const value = parseLongJson(scanner, `JSON in const ${quote(name)}`);
    scanner.endLine(`the end of the line after const ${quote(name)}`);
    return { kind: "const", name, value, loc: scanner.locFrom(start) };
  }

  /** tool = head [ "{" { with | onError | wire } "}" ] */
  private parseTool(start: number): syntax.ToolBlock {
    const { scanner } = this;
    const head = this.parseToolHead();
    const loc = scanner.locFrom(start);
    const tool: syntax.ToolBlock = { kind: "tool", ...head, ...emptyBody(loc), onErrors: [] };
    if (scanner.atLineEnd()) {
      scanner.endLine();
      const isFollowedByBody = scanner.nextLine() && (this.atWire() || /^(?:with|on|)$/i.test(scanner.word()));
      if (isFollowedByBody) throw withoutBraces(tool.name, loc);
      return tool;
    }
    this.parseBody(tool.name, loc, () => {
      if (this.atWire()) tool.wires.push(parseToolWire(scanner, tool));
      else if (scanner.word().toLowerCase() === "on") tool.onErrors.push(this.parseOnError());
      else this.parseWith(tool);
    });
    return { ...tool, loc: scanner.locFrom(start) };
  }

  /** head = "extend" name "as" name | "tool" name [ "extends" ] name */
  private parseToolHead(): Pick<syntax.ToolBlock, "name" | "base"> {
    const { scanner } = this;
    const parseName = (): string => scanner.expectWord("a name for the tool", isName);
    const parseBase = (): string => scanner.expectWord("a function or another tool", isName);
    if (scanner.skipKeyword("extend")) {
      const base = parseBase();
      if (!scanner.skipKeyword("as")) throw scanner.unexpected(`"as" after ${quote(base)}`);
      return { name: parseName(), base };
    }
    scanner.skipKeyword("tool");
    const name = parseName();
    const second = parseBase();
    return { name, base: second.toLowerCase() === "extends" && scanner.word() ? parseBase() : second };
  }

  /** onError = "on" "error" ( "=" json | "<-" path ) */
  private parseOnError(): syntax.ToolBlock["onErrors"][number] {
    const { scanner } = this;
    const start = scanner.at;
    scanner.skipKeyword("on");
    if (!scanner.skipKeyword("error")) throw scanner.unexpected('"error" after "on"');
    const isConstant = scanner.skip("=");
    if (!isConstant && !scanner.skip("<-")) throw scanner.unexpected('"=" or "<-"');
    const value = isConstant ? parseLongJson(scanner, 'JSON after "on error"') : parsePath(scanner, false);
    return { value, loc: scanner.locFrom(start) };
  }

  /** bridge = "bridge" ID "." ID "{" { with } { wire | mapping } "}" */
  private parseBridge(start: number): syntax.BridgeBlock {
    const { scanner } = this;
    const operation = scanner.expectWord("a type and a field, as in Query.field", isOperation);
    const [type, field] = operation.split(".") as [string, string];
    const loc = scanner.locFrom(start);
    const bridge: syntax.BridgeBlock = { kind: "bridge", type, field, ...emptyBody(loc) };
    if (scanner.atLineEnd()) throw withoutBraces(operation, loc);
    this.parseBody(operation, loc, () => {
      if (this.atWire()) this.parseBridgeLine(bridge);
      else this.parseWith(bridge);
    });
    return { ...bridge, loc: scanner.locFrom(start) };
  }

  private parseBridgeLine(bridge: syntax.BridgeBlock): void {
    const { scanner } = this;
    const above = bridge.wires.at(-1);
    const isElement = scanner.word().startsWith(".");
    if (isElement && !(above && syntax.isMapping(above))) {
      const loc = scanner.source.locate(scanner.at, scanner.at + scanner.word().length);
      const hint = 'Put it under a line such as "rows[] <- source[]".';
      throw new Problem(`The element line ${quote(scanner.word())} outside a mapping`, loc, hint);
    }
    const wire = isElement ? parseElement(scanner) : parseBridgeWire(scanner, bridge);
    const index = wire.target.keys.find((key) => typeof key === "number");
    if (index !== undefined && !syntax.targetToolOf(isElement ? above! : wire, bridge)) {
      const hint = "Build a list with a mapping, or wire it whole.";
      const { keys, loc } = wire.target;
      throw new Problem(`Index [${index}] in the output target ${quote(keys.join("."))}`, loc, hint);
    }
    (isElement ? above!.elements : bridge.wires).push(wire);
  }

  /** with = "with" ( "input" | "context" | "const" | name ) [ "as" ID ] */
  private parseWith(block: syntax.ToolBlock | syntax.BridgeBlock): void {
    const { scanner } = this;
    const start = scanner.at;
    if (!scanner.skipKeyword("with")) throw scanner.unexpected('"with", or a target followed by "=" or "<-"');
    const written = scanner.expectWord("a tool, or input, context or const", isName);
    const source = builtInSource(written) ?? "tool";
    const name = source === "tool" ? written : source;
    const handle = scanner.skipKeyword("as") ? scanner.expectWord("a name for the handle", isId) : defaultHandle(name);
    const loc = scanner.locFrom(start);

    if (source === "output" || (source === "input" && block.kind === "tool")) {
      throw new Problem(`"with ${source}" in a ${block.kind} block`, loc, "Wire it to the tool in the bridge.");
    }
    const line: syntax.Handle = { source, name, handle, loc };
    block.withLines.push(line);
    if (!block.handles.has(handle)) block.handles.set(handle, line);
    if (block.kind === "bridge" && block.wires.length > 0) {
      throw new Problem(`${quote(`with ${name}`)} after a wire`, loc, 'A bridge has its "with" lines first.');
    }
  }

  /** `{` ends the first line and `}` has a line to itself, or `{}` stands for an empty body. */
  private parseBody(name: string, head: SourceLocation, parseStatement: () => void): void {
    const { scanner } = this;
    if (!scanner.skip("{")) throw scanner.unexpected('"{"');
    if (!scanner.skip("}")) {
      scanner.endLine('the end of the line after "{"');
      for (;;) {
        if (!this.nextLine() || this.atBlock()) return this.reportUnclosed(name, head);
        if (!this.atWire() && scanner.skip("}")) break;
        this.attempt(() => {
          parseStatement();
          scanner.endLine();
        });
      }
    }
    scanner.endLine('the end of the line after "}"');
  }

  private reportUnclosed(name: string, head: SourceLocation): void {
    const { scanner } = this;
    const expected = `"}" to close ${quote(name)}, which opens on line ${head.startLine}`;
    const atEnd = new Problem("Unexpected end of file", scanner.locFrom(scanner.end), `Expected ${expected}.`);
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(this.atBlock() ? scanner.unexpected(expected) : atEnd);
  }

  /** Whether `parse` succeeds. If it doesn't, the problem is kept and the rest of the line is passed over. */
  private attempt(parse: () => void): boolean {
    try {
      parse();
      return true;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.problems.push(error);
      this.scanner.skipLine();
      return false;
    }
  }

  private nextLine(): boolean {
    return this.problems.length < MAX_PROBLEMS && this.scanner.nextLine();
  }

  private atWire(): boolean {
    return this.scanner.peek(WIRE_START) !== "";
  }

  private atBlock(): boolean {
    return BLOCK_KEYWORDS.has(this.scanner.word().toLowerCase()) && !this.atWire();
  }
}

function emptyBody(loc: SourceLocation): syntax.Body {
  return { withLines: [], handles: new Map(), wires: [], loc };
}

function withoutBraces(name: string, loc: SourceLocation): Problem {
  return new Problem(`The body of ${quote(name)} has no braces`, loc, 'End this line with "{", and the body with "}".');
}
