import { didYouMean } from "../../support/did-you-mean.js";
import type * as ast from "../ast.js";
import type { Cursor, Word } from "./cursor.js";
import { ExpressionParser } from "./expression-parser.js";
import { builtInSource, isSoftKeyword } from "./keywords.js";
import type { Token } from "./lexer.js";
import { MAX_NESTING, MAX_PROBLEMS, TOO_DEEP } from "../limits.js";
import { isOperator } from "../operators.js";
import { BLOCK_NAMES, checkPlacement, type BlockKind } from "./placement.js";
import { Problem, quote } from "../problem.js";
import type { Recovery } from "./recovery.js";
import { bracketDepth, constantJson, decodeEscapes, normalizeLineBreaks } from "./strings.js";
import { parseString, plainString } from "./template.js";

/** The plain text of each `catch "{a}"`. The binder puts it in place of the template if nothing declares `a`. */
export type CatchTexts = Map<ast.Chain, ast.Literal>;

export class StatementParser {
  readonly catchTexts: CatchTexts = new Map();
  readonly nameProblems: Problem[] = [];
  private readonly expressions: ExpressionParser;
  private nextId = 0;
  private body: BlockKind = "bridge";

  constructor(
    private readonly cursor: Cursor,
    private readonly recovery: Recovery,
  ) {
    this.expressions = new ExpressionParser(cursor);
  }

  /** The block of a bridge, tool or define. Its declarations are numbered from 0. */
  parseBody(kind: BlockKind): ast.Statement[] {
    this.nextId = 0;
    this.body = kind;
    return this.parseBlock(kind);
  }

  /** block = "{" { statement } "}" */
  private parseBlock(kind: BlockKind): ast.Statement[] {
    const { cursor, recovery } = this;
    if (cursor.atGap()) return [];
    return cursor.nested(() => {
      cursor.expect("{");
      const { openBraces } = cursor;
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
      return statements;
    });
  }

  /** statement = with | alias | force | wire | spread | onError */
  private parseStatement(): ast.Statement {
    const { cursor } = this;
    cursor.opening = cursor.token;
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
    const { start } = this.cursor.token;
    const [keys] = this.parseKeys([this.cursor.expectName(expected)], start);
    return { text: keys.join("."), loc: this.cursor.locFrom(start) };
  }

  private parseKeys(words: Word[], start: number): [string[], ast.SourceLocation[]] {
    while (this.cursor.skipDot(".")) words.push(this.expressions.parseKey());
    if (words.length > MAX_NESTING) throw new Problem(TOO_DEEP, this.cursor.locFrom(start));
    return [words.map(({ text }) => text), words.map(({ loc }) => loc)];
  }

  /** alias = "alias" NAME "<-" chain */
  private parseAlias(): ast.Alias {
    const { cursor } = this;
    const { start } = cursor.expect("alias");
    const { text: name, loc } = cursor.expectName("a name for the alias");
    cursor.expect("<-");
    const [id, value] = [this.nextId++, this.parseChain()];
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
    this.cursor.expect("<-");
    return { kind: "spread", value: this.parseChain(), loc: this.cursor.locFrom(start) };
  }

  /** onError = "on" "error" ( "=" json | "<-" dotted ) */
  private parseOnError(): ast.OnError {
    const { cursor } = this;
    const { start } = cursor.expect("on");
    cursor.expect("error");
    if (cursor.skip("="))
      return { kind: "onError", value: this.expressions.parseLiteral(), loc: cursor.locFrom(start) };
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
    else if (cursor.skip("<-") || cursor.atGap()) wire = { kind: "wire", target, value: this.parseChain() } as const;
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
    const isTwoWords = cursor.previous === first && cursor.token.kind === "word";
    const keyword = isTwoWords && !cursor.habit() && didYouMean(target, ["with", "alias", "force"]);
    return new Problem(message, loc, keyword || hint);
  }

  /** relative = "." WORD { "." WORD } */
  private parseTarget(): ast.Target {
    const { cursor } = this;
    const { start } = cursor.token;
    if (cursor.skip(".")) {
      const [path, keys] = this.parseKeys([this.expressions.parseKey()], start);
      return cursor.mark({ path, loc: cursor.locFrom(start) }, { keys });
    }
    if ((cursor.at("<-") || cursor.at("=")) && !cursor.startsLine()) {
      throw cursor.unexpected("a statement; one that starts with a dot needs a line of its own");
    }
    const reference = this.expressions.parseReference("a statement");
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
      const first = this.expressions.parseLiteral();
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

  /** chain = term { ( "||" | "??" ) fallback } [ "catch" fallback ] */
  private parseChain(): ast.Chain {
    const { cursor } = this;
    const chain: ast.Chain = { first: this.parseTerm(), fallbacks: [] };
    while (cursor.at("||") || cursor.at("??")) {
      chain.fallbacks.push({ operator: cursor.take().text as "||" | "??", value: this.parseFallback() });
    }
    if (cursor.skip("catch")) {
      const next = cursor.following.text;
      const isLoneString = cursor.token.kind === "string" && !isOperator(next) && next !== "?" && next !== "[";
      chain.catch = isLoneString ? this.parseCatchText(chain, cursor.take()) : this.parseFallback();
    }
    return chain;
  }

  /** Existing files put JSON-like text after `catch`, so there a placeholder that doesn't work is plain text. */
  private parseCatchText(chain: ast.Chain, token: Token): ast.Expression {
    const text = plainString(token, this.cursor);
    try {
      const template = parseString(token, this.cursor);
      this.catchTexts.set(chain, text);
      return template;
    } catch (error) {
      if (error instanceof Problem) return text;
      throw error;
    }
  }

  /** fallback = term | ( "throw" | "panic" ) STRING | ( "continue" | "break" ) [ NUMBER ] */
  private parseFallback(): ast.Term | ast.Control {
    const { cursor } = this;
    const { text: kind, start } = cursor.token;
    if (kind === "throw" || kind === "panic") {
      cursor.take();
      if (cursor.token.kind !== "string") throw cursor.unexpected(`a message in quotes after "${kind}"`);
      return { kind, message: decodeEscapes(cursor.take().text.slice(1, -1)), loc: cursor.locFrom(start) };
    }
    if (kind !== "continue" && kind !== "break") return this.parseTerm();
    cursor.take();
    const written = cursor.atNumber() ? cursor.expectNumber("a level") : "1";
    const level = Number(written);
    const loc = cursor.locFrom(start);
    if (!Number.isInteger(level) || level < 1) {
      throw new Problem(`Invalid level in "${kind} ${written}"`, loc, "A level is a whole number of at least 1.");
    }
    return { kind, level, loc };
  }

  /** term = expression [ "[" "]" "as" NAME block ] */
  private parseTerm(): ast.Term {
    const { cursor } = this;
    const { start } = cursor.token;
    const source = this.expressions.parse();
    if (!cursor.skip("[")) return source;
    cursor.expect("]");
    cursor.expect("as");
    const { text: iterator, loc } = cursor.expectName("a name for the element");
    const [id, body] = [this.nextId++, this.parseBlock("mapping")];
    return cursor.mark({ kind: "mapping", id, source, iterator, body, loc: cursor.locFrom(start) }, { iterator: loc });
  }
}

/** The name of a handle whose `with` line has no `as`. */
export function defaultHandle(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}
