/** What stands between the brackets of a call, an object, a list or a `throw(…)`. */
import type * as ast from "../ast.js";
import type { Cursor } from "./cursor.js";
import { parseKey, parseMoreKeys, startsMember, tokenAfterKeys } from "./keys.js";
import { isHardKeyword } from "./keywords.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { Problem, quote } from "../problem.js";

export class MemberParser {
  constructor(
    private readonly cursor: Cursor,
    private readonly parseChain: () => ast.Chain,
  ) {}

  /** arguments = "(" [ ( chain | member ) { separator member } [ "," ] ] ")" */
  parseArguments(): Pick<ast.Call, "body" | "startsBare"> {
    const { cursor } = this;
    const first = cursor.following;
    const startsBare = ![")", "...", "."].includes(first.text) && !startsMember(cursor, first);
    const body = this.parseSequence("(", ")", (index) =>
      startsBare && index === 0 ? this.parseBareArgument() : this.parseMember(")"),
    );
    return { body, ...(startsBare && body.length > 0 && { startsBare }) };
  }

  /** object = "{" [ member { separator member } [ "," ] ] "}" */
  parseObject(): ast.ObjectLiteral {
    const { start } = this.cursor.token;
    const body = this.parseSequence("{", "}", () => this.parseMember("}"));
    return { kind: "object", body, loc: this.cursor.locFrom(start) };
  }

  /** list = "[" [ chain { "," chain } [ "," ] ] "]" */
  parseList(): ast.ListLiteral {
    const { start } = this.cursor.token;
    const items = this.parseSequence("[", "]", () => {
      if (!this.cursor.at("...")) return this.parseChain();
      throw this.cursor.refuse("A list takes no spread. Write its items one by one, or wire the other list whole.");
    });
    return { kind: "list", items, loc: this.cursor.locFrom(start) };
  }

  /** The "(" members ")" after a "throw". */
  parseErrorData(): ast.Member[] {
    const { body, startsBare } = this.parseArguments();
    if (startsBare) {
      throw new Problem('A value with no key in "throw(…)"', body[0]!.loc, 'Put "message:" before it.');
    }
    const http = body.find((member) => member.kind === "wire" && member.target.path[0] === "http");
    if (!http) return body;
    const hint = "A server would take it for the status and headers of the whole response. Choose another key.";
    throw new Problem('The key "http" in "throw(…)"', http.loc, hint);
  }

  /** separator = "," | a line break. A list takes only commas, since `a` above `[0]` or `-1` reads as one value. */
  private parseSequence<Item>(open: string, close: string, parseItem: (index: number) => Item): Item[] {
    const { cursor } = this;
    return cursor.nested(() => {
      const { start } = cursor.expect(open);
      const items: Item[] = [];
      for (let isSeparated = true; !cursor.skip(close);) {
        const isUnclosed = cursor.atEnd() || /^[})\]]$/.test(cursor.token.text) || this.atStatement(close, items);
        if (isUnclosed && cursor.atGap()) break;
        if (isUnclosed) throw this.unclosed(open, close, start);
        if (cursor.at(";")) throw cursor.refuse('Write "," between the parts.');
        if (!isSeparated) throw cursor.unexpected(`"," or "${close}"`);
        items.push(parseItem(items.length));
        isSeparated = cursor.skip(",") || (close !== "]" && cursor.startsLine());
      }
      return items;
    });
  }

  /** Whether the next statement or block has begun, so that the closing bracket is missing. */
  private atStatement(close: string, items: readonly unknown[]): boolean {
    const { cursor } = this;
    if (!cursor.opensStatement()) return false;
    const { token, following } = cursor;
    const isTwoWords = token.kind === "word" && following.kind === "word" && !isHardKeyword(following.text);
    // A value may start as a statement does (`on and off`), and a first `a <- 1` is more likely meant as a member.
    return isTwoWords || cursor.atGap() || (items.length > 0 && (close !== "]" || cursor.previous.text !== ","));
  }

  private unclosed(open: string, close: string, start: number): Problem {
    const { cursor } = this;
    const closing = `"${close}" to close the "${open}" of line ${cursor.source.lineAt(start)}`;
    const mayBeMember = close !== "]" && /^(?:<-|=)$/.test(tokenAfterKeys(cursor, cursor.token)?.text ?? "");
    return cursor.refuse(cursor.withRunaway(`Expected ${closing}${mayBeMember ? ', or ":" after this key' : ""}.`));
  }

  private parseBareArgument(): ast.Wire {
    const { cursor } = this;
    const { start } = cursor.token;
    const value = this.parseChain();
    const loc = cursor.locFrom(start);
    if ((cursor.at("=") || cursor.at("<-")) && !cursor.startsLine()) throw this.notAColon(loc);
    return { kind: "wire", target: { path: ["in"], loc }, value, loc };
  }

  /** member = key { "." key } ":" chain | "..." chain */
  private parseMember(close: string): ast.Member {
    const { cursor } = this;
    const { token: first, depth } = cursor;
    if (cursor.at("...") && cursor.following.text === "<-") {
      throw cursor.refuse(cursor.habit() ?? 'Between brackets, write a spread as "...value", with no arrow.');
    }
    if (cursor.skip("...")) return { kind: "spread", value: this.parseChain(), loc: cursor.locFrom(first.start) };

    if (first.kind !== "word" && first.kind !== "string") throw this.lacksKey(close);
    cursor.opening = first;
    const words = parseMoreKeys(cursor, [parseKey(cursor)], first.start);
    const target = { path: words.map(({ text }) => text), loc: cursor.locFrom(first.start) };
    cursor.mark(target, { keys: words.map(({ loc }) => loc) });
    if (!cursor.skip(":") && !cursor.atGap()) throw this.lacksColon(target, close);

    cursor.depth += words.length - 1;
    if (cursor.depth > MAX_NESTING) throw new Problem(TOO_DEEP, target.loc);
    const value = this.parseChain();
    cursor.depth = depth;
    return { kind: "wire", target, value, loc: cursor.locFrom(first.start) };
  }

  private lacksKey(close: string): Problem {
    const { cursor } = this;
    const { message, loc, hint } = cursor.unexpected(close === ")" ? KEYED_ARGUMENT : 'a key, as in "name: value"');
    if (cursor.at(",")) return cursor.refuse("Remove it.");
    if (cursor.at("[")) return cursor.refuse(close === "}" ? "A key is written out, and cannot be computed." : hint);
    if (cursor.at(".")) return cursor.refuse(cursor.habit() ?? 'Between brackets, write "name: value", with no dot.');
    const isNumericKey = cursor.token.kind === "number" && cursor.following.text === ":";
    return new Problem(message, loc, isNumericKey ? `Put the key in quotes: ${quote(cursor.token.text)}.` : hint);
  }

  private notAColon(key: ast.SourceLocation): Problem {
    const { source, previous } = this.cursor;
    const written = source.text.slice(source.startOf(key), previous.end);
    return this.cursor.refuse(`Between brackets, a key takes a colon: write ${quote(`${written}:`)}.`);
  }

  private lacksColon({ path, loc }: ast.Target, close: string): Problem {
    const { cursor } = this;
    const written = cursor.source.text.slice(cursor.source.startOf(loc), cursor.previous.end);
    if (cursor.at("=") || cursor.at("<-")) return this.notAColon(loc);
    const isWholeValue = cursor.at(",") || cursor.at(close) || cursor.startsLine();
    const habit = cursor.habit();
    if (habit) return cursor.refuse(habit);
    if (close === ")" && (isWholeValue || (cursor.token.kind === "sign" && !cursor.at("{")))) {
      return new Problem("An argument with no key", loc, `Expected ${KEYED_ARGUMENT}.`);
    }
    if (!isWholeValue || written.startsWith('"')) return cursor.unexpected(`":" after ${quote(written)}`);
    const hint = `Write both, as in ${quote(`${path.at(-1)!}: ${written}`)}.`;
    return new Problem("A member that lacks its key or its value", loc, hint);
  }
}

const KEYED_ARGUMENT = 'a key, as in "name: value": only the first argument of a call may go without one';
