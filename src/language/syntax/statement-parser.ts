import { didYouMean } from "../../support/did-you-mean.js";
import type * as ast from "../ast.js";
import { ChainParser } from "./chain-parser.js";
import { UNBOUND, type Cursor, type Word } from "./cursor.js";
import { parseKey, parseMoreKeys } from "./keys.js";
import { builtInSource, defaultHandle, isHardKeyword, isSoftKeyword } from "./keywords.js";
import type { Token } from "./lexer.js";
import { MAX_NESTING, MAX_PROBLEMS, TOO_DEEP } from "../limits.js";
import { BLOCK_NAMES, checkPlacement, type BlockKind } from "./placement.js";
import { Problem, quote } from "../problem.js";
import type { Recovery } from "./recovery.js";
import { bracketDepth, constantJson, normalizeLineBreaks } from "./strings.js";

export class StatementParser {
  readonly nameProblems: Problem[] = [];
  readonly chains: ChainParser;
  private nextId = 0;
  private body: BlockKind = "bridge";

  constructor(
    private readonly cursor: Cursor,
    private readonly recovery: Recovery,
  ) {
    this.chains = new ChainParser(cursor, {
      newId: () => this.nextId++,
      parseMappingBlock: () => this.parseBlock("mapping"),
    });
  }

  /** The block of a bridge, tool or define. Its declarations are numbered from 0. */
  parseBody(kind: BlockKind): ast.Statement[] {
    this.nextId = 0;
    this.body = kind;
    return this.parseBlock(kind);
  }

  /** The body that the `<- chain` of a one-line bridge or define is short for. */
  parseOneLine(kind: BlockKind): ast.Statement[] {
    const { cursor } = this;
    this.nextId = 0;
    this.body = kind;
    const arrow = cursor.expect("<-");
    if (this.recovery.atTopLevelBlock() && !cursor.atGap() && !isHardKeyword(cursor.following.text))
      throw cursor.unexpected("a value");
    const loc = cursor.locOf(arrow);
    const target = { handle: { text: "output", binding: UNBOUND, loc }, path: [], loc };
    const value = cursor.nested(() => this.chains.parseChain());
    return [{ kind: "wire", target, value, loc: cursor.locFrom(arrow.start) }];
  }

  /** block = "{" { statement } "}" */
  private parseBlock(kind: BlockKind): ast.Statement[] {
    const { cursor, recovery } = this;
    if (cursor.atGap()) return [];
    return cursor.nested(() => {
      cursor.expect("{");
      const { openBraces, openBrackets } = cursor;
      const statements: ast.Statement[] = [];
      while (cursor.openBraces >= openBraces && !cursor.skip("}")) {
        if (cursor.atEnd() || recovery.atTopLevelBlock()) {
          recovery.report(cursor.unexpected(`"}" to close the ${BLOCK_NAMES[kind]}`));
          break;
        }
        const statement = recovery.attempt(
          () => checkPlacement(this.parseStatement(), kind, this.body),
          () => recovery.atStatement(openBraces),
        );
        if (statement) statements.push(statement);
      }
      cursor.openBrackets = openBrackets;
      return statements;
    });
  }

  /** statement = with | alias | force | wire | spread | onError */
  private parseStatement(): ast.Statement {
    const { cursor } = this;
    cursor.opening = cursor.token;
    cursor.openBrackets = 0;
    if (cursor.atKeyword("with")) return this.parseWith();
    if (cursor.atKeyword("alias")) return this.parseAlias();
    if (cursor.atKeyword("on")) return this.parseOnError();
    if (cursor.at("force")) return this.parseForce();
    return cursor.at("...") ? this.parseSpread() : this.parseWire();
  }

  /** with = "with" ( "input" | "output" | "context" | "const" | dotted [ TAG ] ) [ "as" NAME ] [ "memoize" ] */
  private parseWith(): ast.With {
    const { cursor } = this;
    const { start } = cursor.expect("with");
    const written = this.parseDotted("a tool, or input, output, context or const");
    const source = builtInSource(written.text) ?? "tool";
    const name = source === "tool" ? written.text : source;
    const tag = source === "tool" && cursor.token.kind === "tag" ? cursor.take().text.slice(1) : undefined;

    const handle = cursor.atKeyword("as") && cursor.skip("as") ? cursor.expectName("a name for the handle") : undefined;
    if (handle && source === "tool") this.refuseSoftKeyword(handle, "a handle");

    const memoize = cursor.skip("memoize");
    if (memoize && source !== "tool") {
      throw new Problem(`"memoize" on ${source}`, cursor.locOf(cursor.previous), "Only a tool can be memoized.");
    }
    const head = { kind: "with", id: this.nextId++, source, name, ...(tag !== undefined && { tag }) } as const;
    const line = { ...head, handle: handle?.text ?? defaultHandle(name), ...(memoize && { memoize }) };
    return cursor.mark({ ...line, loc: cursor.locFrom(start) }, { name: written.loc, handle: handle?.loc });
  }

  /** Reports a name such as "input". The grammar allows it, so parsing goes on as if nothing were wrong. */
  refuseSoftKeyword({ text, loc }: Word, what: string): void {
    if (!isSoftKeyword(text) || this.nameProblems.length >= MAX_PROBLEMS) return;
    this.nameProblems.push(new Problem(`The keyword "${text}" as the name of ${what}`, loc, "Choose another name."));
  }

  /** dotted = NAME { "." WORD } */
  parseDotted(expected: string): Word {
    const { cursor } = this;
    const { start } = cursor.token;
    const parseWord = (): Word => cursor.expectWord("a word: the name of a tool has no quotes and no index");
    const words = parseMoreKeys(cursor, [cursor.expectName(expected)], start, parseWord);
    return { text: words.map(({ text }) => text).join("."), loc: cursor.locFrom(start) };
  }

  private parseKeys(first: Word[], start: number): [string[], ast.SourceLocation[]] {
    const words = parseMoreKeys(this.cursor, first, start);
    return [words.map(({ text }) => text), words.map(({ loc }) => loc)];
  }

  /** alias = "alias" NAME "<-" chain */
  private parseAlias(): ast.Alias {
    const { cursor } = this;
    const { start } = cursor.expect("alias");
    const { text: name, loc } = cursor.expectName("a name for the alias");
    cursor.expect("<-");
    const [id, value] = [this.nextId++, this.chains.parseChain()];
    return cursor.mark({ kind: "alias", id, name, value, loc: cursor.locFrom(start) }, { name: loc });
  }

  /** force = "force" NAME [ "catch" "null" ] */
  private parseForce(): ast.Force {
    const { cursor } = this;
    const { start } = cursor.expect("force");
    const target = cursor.expectName('a handle after "force"');
    const critical = !cursor.skip("catch");
    if (!critical) cursor.expect("null");
    return { kind: "force", target, critical, loc: cursor.locFrom(start) };
  }

  /** spread = "..." "<-" chain */
  private parseSpread(): ast.Spread {
    const { start } = this.cursor.expect("...");
    if (this.cursor.token.kind === "word" && !this.cursor.startsLine()) {
      throw this.cursor.refuse('Among wires, write a spread as "... <- value", in a block such as "output { }".');
    }
    this.cursor.expect("<-");
    return { kind: "spread", value: this.chains.parseChain(), loc: this.cursor.locFrom(start) };
  }

  /** onError = "on" "error" ( "=" json | "<-" NAME { "." key } ) */
  private parseOnError(): ast.OnError {
    const { cursor } = this;
    const { start } = cursor.expect("on");
    cursor.expect("error");
    if (cursor.skip("="))
      return { kind: "onError", value: this.chains.expressions.parseLiteral(), loc: cursor.locFrom(start) };
    if (!cursor.skip("<-")) throw cursor.unexpected('"=" or "<-"');
    const from = cursor.token.start;
    const name = cursor.expectName("a handle");
    const [path, keys] = this.parseKeys([], from);
    const steps = path.map((key) => ({ key }));
    const value: ast.Reference = { kind: "reference", name, steps, loc: cursor.locFrom(from) };
    return { kind: "onError", value: cursor.mark(value, { keys }), loc: cursor.locFrom(start) };
  }

  /** wire = ( ref | relative ) ( "=" constant | "<-" chain | block ) */
  private parseWire(): ast.Wire | ast.ScopeBlock {
    const { cursor } = this;
    const { token: first, depth } = cursor;
    const target = this.parseTarget();
    // The keys of a target nest the output as blocks do; a scope block counts its own last key.
    cursor.depth += Math.max(0, target.path.length - 1);
    if (cursor.depth > MAX_NESTING) throw new Problem(TOO_DEEP, target.loc);

    let wire;
    if (cursor.at("{")) wire = { kind: "scope", target, body: this.parseBlock("scope") } as const;
    else if (cursor.skip("<-") || cursor.atGap())
      wire = { kind: "wire", target, value: this.chains.parseChain() } as const;
    else if (cursor.skip("=")) wire = { kind: "wire", target, ...this.parseConstant() } as const;
    else throw this.notAWire(first);
    cursor.depth = depth;
    return { ...wire, loc: cursor.locFrom(first.start) };
  }

  /** Whatever starts with no keyword is read as a wire, a statement with a mistyped keyword too. */
  private notAWire(first: Token): Problem {
    const { cursor } = this;
    const target = cursor.source.text.slice(first.start, cursor.previous.end);
    const { message, loc, hint } = cursor.unexpected(`"<-", "=" or "{" after ${quote(target)}`);
    if (cursor.at(":") && !cursor.habit()) {
      return cursor.refuse(
        `A block holds wires, as in ".name <- value". An object with colons follows a "<-" or a "=>".`,
      );
    }
    if (cursor.at("(") && !cursor.habit()) {
      return cursor.refuse(
        'A call is a value. Wire it, or run it for its effect: "alias done <- call()", then "force done".',
      );
    }
    const isTwoWords = cursor.previous === first && cursor.token.kind === "word";
    const keyword = isTwoWords && !cursor.habit() && didYouMean(target, ["with", "alias", "force"]);
    return new Problem(message, loc, keyword || hint);
  }

  /** relative = "." key { "." key } */
  private parseTarget(): ast.Target {
    const { cursor } = this;
    const { start } = cursor.token;
    if (cursor.skip(".")) {
      const [path, keys] = this.parseKeys([parseKey(cursor)], start);
      return cursor.mark({ path, loc: cursor.locFrom(start) }, { keys });
    }
    if ((cursor.at("<-") || cursor.at("=")) && !cursor.startsLine()) {
      throw cursor.unexpected("a statement; one that starts with a dot needs a line of its own");
    }
    const { accesses } = this.chains.expressions;
    const reference = accesses.parseReference("a statement");
    if (accesses.atComputedStep()) {
      const hint = cursor.habit() ?? 'The keys of a target are written out, as in o.name or o."any text".';
      throw new Problem("A computed key in a target", cursor.locOf(cursor.token), hint);
    }
    const { name, steps, loc } = reference;
    const index = steps.find((step) => step.index);
    if (index)
      throw new Problem(`Index [${index.key}] in a target`, loc, "Build a list with a mapping, or wire it whole.");
    return cursor.mark({ handle: name, path: steps.map((step) => step.key), loc }, cursor.draft?.spans.get(reference));
  }

  /** constant = STRING | NUMBER | PATH | WORD | object | array */
  private parseConstant(): Pick<ast.Wire, "value" | "constant"> {
    const { cursor } = this;
    const { kind, start } = cursor.token;
    if (kind !== "string" && kind !== "path" && kind !== "word") {
      if (!cursor.atNumber() && !cursor.at("{") && !cursor.at("[")) throw cursor.unexpected("a constant");
      const first = this.chains.expressions.parseLiteral();
      return { value: { first, fallbacks: [] }, constant: first.json };
    }
    const text = normalizeLineBreaks(cursor.take().text);
    const loc = cursor.locFrom(start);
    if (kind === "word" && (cursor.at(".") || cursor.at("?.")) && cursor.token.start === cursor.previous.end) {
      throw new Problem(`A path after "= ${text}"`, loc, 'Read a value with "<-", or put the text in quotes.');
    }
    const json = constantJson(kind === "string" ? text.slice(1, -1) : text);
    if (cursor.depth + bracketDepth(json) > MAX_NESTING) throw new Problem(TOO_DEEP, loc);
    return { value: { first: { kind: "literal", json, loc }, fallbacks: [] }, constant: text };
  }
}
