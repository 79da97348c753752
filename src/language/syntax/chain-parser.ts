import type * as ast from "../ast.js";
import type { Cursor } from "./cursor.js";
import { ExpressionParser } from "./expression-parser.js";
import { isKeyOfNextMember } from "./keys.js";
import type { Token } from "./lexer.js";
import { isOperator } from "../operators.js";
import { Problem, quote } from "../problem.js";
import { parseString, plainString } from "./template.js";

/** The two readings of each `catch "{a}"`. The binder takes the plain text if nothing declares `a`. */
export type CatchTexts = Map<ast.Chain, { text: ast.Literal; template: ast.Template }>;

/** What a chain needs from the top-level block that it stands in. */
export interface Surroundings {
  newId(): number;
  parseMappingBlock(): ast.Statement[];
}

export class ChainParser {
  readonly catchTexts: CatchTexts = new Map();
  readonly expressions: ExpressionParser;

  constructor(
    private readonly cursor: Cursor,
    private readonly block: Surroundings,
  ) {
    this.expressions = new ExpressionParser(cursor, {
      newId: () => block.newId(),
      parseChain: () => this.parseChain(),
    });
  }

  /** chain = term { ( "||" | "??" ) fallback } [ "catch" fallback ] */
  parseChain(): ast.Chain {
    const { cursor } = this;
    const chain: ast.Chain = { first: this.parseTerm(), fallbacks: [] };
    while (cursor.at("||") || cursor.at("??")) {
      chain.fallbacks.push({ operator: cursor.take().text as "||" | "??", value: this.parseFallback() });
    }
    if (cursor.at("catch") && !isKeyOfNextMember(cursor)) {
      cursor.take();
      chain.catch = this.atLoneString() ? this.parseCatchText(chain, cursor.take()) : this.parseFallback();
    }
    return chain;
  }

  private atLoneString(): boolean {
    const { cursor } = this;
    const { token, following } = cursor;
    if (token.kind !== "string" || following.text === "?" || following.text === "[") return false;
    return !isOperator(following.text) || isKeyOfNextMember(cursor, following, token);
  }

  /** Existing files put JSON-like text after `catch`, so there a placeholder that doesn't work is plain text. */
  private parseCatchText(chain: ast.Chain, token: Token): ast.Expression {
    const { cursor } = this;
    const { quotedKeys } = cursor;
    const text = plainString(token, cursor);
    try {
      const template = parseString(token, cursor);
      if (template.kind === "template") this.catchTexts.set(chain, { text, template });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
    }
    cursor.quotedKeys = quotedKeys;
    return text;
  }

  /** fallback = control | term */
  private parseFallback(): ast.Term | ast.Control {
    return this.expressions.parseControl() ?? this.parseTerm();
  }

  /** term = expression [ "[" "]" "as" NAME [ "," NAME ] ( block | "=>" chain ) ] */
  private parseTerm(): ast.Term {
    const { cursor } = this;
    const { start } = cursor.token;
    const source = this.expressions.parse();
    const isNextItem =
      cursor.openBrackets > 0 && cursor.following.text !== "]" && !cursor.atGap(cursor.following, cursor.token);
    if (isNextItem || !cursor.skip("[")) return source;
    cursor.expect("]");
    cursor.expect("as");
    const { text: iterator, loc } = cursor.expectName("a name for the element");
    const head = { kind: "mapping", id: this.block.newId(), source, iterator } as const;
    const index = cursor.skip(",") && { index: this.parseIndexName(iterator) };
    return cursor.mark({ ...head, ...index, ...this.parseElement(), loc: cursor.locFrom(start) }, { iterator: loc });
  }

  private parseIndexName(iterator: string): ast.Index {
    const { text: name, loc } = this.cursor.expectName("a name for the index");
    if (name === iterator && name !== "") {
      throw new Problem(`The element and its index are both named ${quote(name)}`, loc, "Rename one.");
    }
    return this.cursor.mark({ kind: "index", id: this.block.newId(), name, loc }, { name: loc });
  }

  private parseElement(): Pick<ast.Mapping, "body" | "toValue"> {
    const { cursor } = this;
    if (cursor.at("{") || cursor.atGap()) return { body: this.block.parseMappingBlock() };
    if (!cursor.at("=>")) throw cursor.unexpected('"{" or "=>"');
    const arrow = cursor.take();
    const target = { path: [], loc: cursor.locOf(arrow) };
    const value = cursor.nested(() => this.parseChain());
    return { body: [{ kind: "wire", target, value, loc: cursor.locFrom(arrow.start) }], toValue: true };
  }
}
