import { AccessParser, type Outer } from "./access-parser.js";
import type { Control, Expression, Literal, Readable } from "../ast.js";
import type { Cursor } from "./cursor.js";
import { atJsonWord, parseJson, tryJson } from "./json.js";
import { isKeyOfNextMember, tokenAfterKeys } from "./keys.js";
import { isHardKeyword } from "./keywords.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { MemberParser } from "./member-parser.js";
import { isOperator, OPERATORS } from "../operators.js";
import { pipeThrough } from "./placeholder.js";
import { Problem } from "../problem.js";
import { decodeEscapes } from "./strings.js";
import { parseString } from "./template.js";
import { childrenOf, termsOf, type Node } from "../tree.js";

const CONTROL_WORDS = new Set(["throw", "panic", "continue", "break"]);

export class ExpressionParser {
  readonly accesses: AccessParser;
  private readonly members: MemberParser;
  /** False between a `?` and its `:`, where a colon is never a pipe. */
  private pipesAllowed = true;
  private isInside = false;
  /** Where the brackets start that are known to open no JSON. */
  private readonly notJson = new Set<number>();

  constructor(
    private readonly cursor: Cursor,
    private readonly outer: Outer,
  ) {
    this.members = new MemberParser(cursor, () => outer.parseChain());
    this.accesses = new AccessParser(cursor, this.members, outer);
  }

  /** The expression of a term, which may stand between the brackets of another expression. */
  parse(): Expression {
    const { pipesAllowed, isInside } = this;
    this.pipesAllowed = this.isInside = true;
    try {
      const expression = this.parseExpression();
      // `a + b + c` nests to the left as it is read, which the depth of the descent doesn't show.
      if (isInside || !isDeeperThan(expression, MAX_NESTING - this.cursor.depth)) return expression;
      throw new Problem(TOO_DEEP, expression.loc);
    } finally {
      this.pipesAllowed = pipesAllowed;
      this.isInside = isInside;
    }
  }

  /** control = ( "throw" | "panic" ) STRING | "throw" arguments | ( "continue" | "break" ) [ NUMBER ] */
  parseControl(): Control | undefined {
    const { cursor } = this;
    const { text: kind, start } = cursor.token;
    if (kind === "throw" || kind === "panic") {
      cursor.take();
      if (kind === "throw" && cursor.at("(") && !cursor.startsLine()) {
        return { kind: "throwData", body: this.members.parseErrorData(), loc: cursor.locFrom(start) };
      }
      if (cursor.token.kind !== "string") throw cursor.unexpected(`a message in quotes after "${kind}"`);
      return { kind, message: decodeEscapes(cursor.take().text.slice(1, -1)), loc: cursor.locFrom(start) };
    }
    if (kind !== "continue" && kind !== "break") return undefined;
    cursor.take();
    const written = cursor.atNumber() ? cursor.expectNumber("a level") : "1";
    const level = Number(written);
    const loc = cursor.locFrom(start);
    if (!Number.isInteger(level) || level < 1) {
      throw new Problem(`Invalid level in "${kind} ${written}"`, loc, "A level is a whole number of at least 1.");
    }
    return { kind, level, loc };
  }

  /** expression = condition [ "?" branch ":" branch ] */
  private parseExpression(): Expression {
    const { cursor } = this;
    const { start } = cursor.token;
    const condition = this.parseCondition();
    if (!cursor.skip("?")) return condition;
    const whenTrue = this.parseBranch(false);
    cursor.expect(":");
    const whenFalse = this.parseBranch(this.pipesAllowed);
    return { kind: "ternary", condition, whenTrue, whenFalse, loc: cursor.locFrom(start) };
  }

  /** branch = control | expression */
  private parseBranch(pipesAllowed: boolean): Expression | Control {
    const outer = this.pipesAllowed;
    this.pipesAllowed = pipesAllowed;
    const branch = this.cursor.nested(() => this.parseControl() ?? this.parseExpression());
    this.pipesAllowed = outer;
    return branch;
  }

  /** condition = [ "not" ] binary */
  private parseCondition(): Expression {
    const { start } = this.cursor.token;
    if (!this.cursor.skip("not")) return this.parseBinary(0);
    return { kind: "not", operand: this.parseBinary(0), loc: this.cursor.locFrom(start) };
  }

  /** binary = operand { OPERATOR operand }, as far as the operators have a precedence above `floor` */
  private parseBinary(floor: number): Expression {
    const { cursor } = this;
    const { start } = cursor.token;
    let left = this.parseOperand();
    for (let count = 1; ; count++) {
      const operator = cursor.token.text;
      if (!isOperator(operator) || OPERATORS[operator].precedence <= floor) return left;
      if (isKeyOfNextMember(cursor)) return left;
      cursor.take();
      if (count > MAX_NESTING) throw new Problem(TOO_DEEP, cursor.locOf(cursor.previous));
      const right = this.parseBinary(OPERATORS[operator].precedence);
      left = { kind: "binary", operator, left, right, loc: cursor.locFrom(start) };
    }
  }

  /** operand = STRING | json | object | list | "(" chain ")" | source */
  private parseOperand(): Expression {
    const { cursor } = this;
    const { kind, text } = cursor.token;
    if (kind === "string" && !cursor.atGap()) return parseString(cursor.take(), cursor);
    if (cursor.atNumber() || atJsonWord(cursor)) return this.parseLiteral();
    if (cursor.at("{") || cursor.at("[")) return this.withoutSteps(this.parseObjectOrList());
    if (cursor.at("(")) return this.withoutSteps(this.parseGroup());
    if (cursor.at("not")) throw cursor.unexpected("a value: after an operator, write (not x)");
    if (CONTROL_WORDS.has(text)) {
      throw cursor.unexpected(`a value: "${text}" stands only after "??", "||" or "catch", or as a branch of "? :"`);
    }
    if ((kind !== "word" || isHardKeyword(text)) && !cursor.atGap()) throw cursor.unexpected("a value");
    return this.parseSource();
  }

  parseLiteral(): Literal {
    const { start } = this.cursor.token;
    return { kind: "literal", json: parseJson(this.cursor), loc: this.cursor.locFrom(start) };
  }

  private parseObjectOrList(): Expression {
    const { cursor, members } = this;
    const { start } = cursor.token;
    const json = tryJson(cursor, this.notJson);
    if (json !== undefined) return { kind: "literal", json, loc: cursor.locFrom(start) };
    return cursor.at("{") ? members.parseObject() : members.parseList();
  }

  private parseGroup(): Expression {
    const { cursor } = this;
    const { start } = cursor.expect("(");
    const value = cursor.nested(() => this.outer.parseChain());
    cursor.expect(")");
    if (value.first.kind !== "mapping" && termsOf(value).length === 1) return value.first;
    return { kind: "group", value, loc: cursor.locFrom(start) };
  }

  /** Refuses `(a ?? b).c`. With an arrow, an "=" or a block after it, the `.c` is the next statement. */
  private withoutSteps(value: Expression): Expression {
    const { cursor } = this;
    if (cursor.token.start !== cursor.previous.end) return value;
    const isKey = cursor.at(".") && !/^(?:<-|=|\{)$/.test(tokenAfterKeys(cursor, cursor.following)?.text ?? "");
    if (!isKey && !cursor.at("?.") && !this.accesses.atComputedStep()) return value;
    throw cursor.refuse('Steps follow only a name or a call. Name this value first: "alias name <- value".');
  }

  /** source = { ref ":" } access */
  private parseSource(): Readable {
    const { cursor } = this;
    const { start } = cursor.token;
    const access = this.accesses.parseAccess();
    if (access.kind !== "reference" || !this.pipesAllowed || !cursor.skip(":")) return access;
    const source = cursor.nested(() => this.parseSource());
    return pipeThrough(access, source, cursor.locFrom(start), cursor);
  }
}

function isDeeperThan(node: Node, levels: number): boolean {
  return levels < 0 || childrenOf(node).some((child) => isDeeperThan(child, levels - levelsOpenedBy(node)));
}

/** What holds a statement has counted one level for it, which covers the first key of its target. */
function levelsOpenedBy(node: Node): number {
  if (node.kind === "wire") return Math.max(0, node.target.path.length - 1);
  if (node.kind === "scope") return Math.max(1, node.target.path.length);
  return node.kind === "spread" || node.kind === "alias" ? 0 : 1;
}
