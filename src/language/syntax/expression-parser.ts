import type { Expression, Literal, Pipe, Reference, SourceLocation, Step } from "../ast.js";
import type { Cursor, Word } from "./cursor.js";
import { atJsonWord, parseJson } from "./json.js";
import { isHardKeyword } from "./keywords.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { isOperator, OPERATORS } from "../operators.js";
import { Problem, quote } from "../problem.js";
import { parseString, pipeThrough } from "./template.js";
import { childrenOf, type Node } from "../tree.js";

export class ExpressionParser {
  /** False between a `?` and its `:`, where a colon is never a pipe. */
  private pipesAllowed = true;

  constructor(private readonly cursor: Cursor) {}

  parse(): Expression {
    this.pipesAllowed = true;
    const expression = this.parseExpression();
    // `a + b + c` nests to the left as it is read, which the depth of the descent doesn't show.
    if (isDeeperThan(expression, MAX_NESTING - this.cursor.depth)) throw new Problem(TOO_DEEP, expression.loc);
    return expression;
  }

  /** expression = condition [ "?" expression ":" expression ] */
  private parseExpression(): Expression {
    const { cursor } = this;
    const { start } = cursor.token;
    const condition = this.parseCondition();
    if (!cursor.skip("?")) return condition;
    const whenTrue = this.parseInner(false);
    cursor.expect(":");
    const whenFalse = this.parseInner(this.pipesAllowed);
    return { kind: "ternary", condition, whenTrue, whenFalse, loc: cursor.locFrom(start) };
  }

  private parseInner(pipesAllowed: boolean): Expression {
    const outer = this.pipesAllowed;
    this.pipesAllowed = pipesAllowed;
    const expression = this.cursor.nested(() => this.parseExpression());
    this.pipesAllowed = outer;
    return expression;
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
      cursor.take();
      if (count > MAX_NESTING) throw new Problem(TOO_DEEP, cursor.locOf(cursor.previous));
      const right = this.parseBinary(OPERATORS[operator].precedence);
      left = { kind: "binary", operator, left, right, loc: cursor.locFrom(start) };
    }
  }

  /** operand = STRING | NUMBER | "true" | "false" | "null" | object | array | "(" expression ")" | source */
  private parseOperand(): Expression {
    const { cursor } = this;
    const { kind, text } = cursor.token;
    if (kind === "string") return parseString(cursor.take(), cursor);
    if (cursor.atNumber() || atJsonWord(cursor) || cursor.at("{") || cursor.at("[")) return this.parseLiteral();
    if (cursor.skip("(")) {
      const inner = this.parseInner(true);
      if (cursor.at("??") || cursor.at("||") || cursor.at("catch")) {
        throw cursor.unexpected('")": a fallback cannot stand in parentheses, so give it an alias');
      }
      cursor.expect(")");
      return inner;
    }
    if (cursor.at("not")) throw cursor.unexpected("a value: after an operator, write (not x)");
    if ((kind !== "word" || isHardKeyword(text)) && !cursor.atGap()) throw cursor.unexpected("a value");
    return this.parseSource();
  }

  parseLiteral(): Literal {
    const { start } = this.cursor.token;
    return { kind: "literal", json: parseJson(this.cursor), loc: this.cursor.locFrom(start) };
  }

  /** source = { ref ":" } ref */
  private parseSource(): Reference | Pipe {
    const { cursor } = this;
    const { start } = cursor.token;
    const reference = this.parseReference("a name");
    if (!this.pipesAllowed || !cursor.skip(":")) return reference;
    const source = cursor.nested(() => this.parseSource());
    return pipeThrough(reference, source, cursor.locFrom(start), cursor);
  }

  /** ref = NAME { ( "." | "?." ) WORD | "[" NUMBER "]" } */
  parseReference(expected: string): Reference {
    const { cursor } = this;
    const { start } = cursor.token;
    const name = cursor.expectName(expected);
    const steps: Step[] = [];
    const keys: SourceLocation[] = [];
    for (;;) {
      const safe = cursor.skipDot("?.");
      const index = !safe && cursor.at("[") && cursor.following.text !== "]";
      if (!safe && !index && !cursor.skipDot(".")) break;
      const { text: key, loc } = index ? this.parseIndex() : this.parseKey();
      steps.push(safe ? { key, safe } : index ? { key, index } : { key });
      keys.push(loc);
    }
    return cursor.mark({ kind: "reference", name, steps, loc: cursor.locFrom(start) }, { keys });
  }

  parseKey(): Word {
    return this.cursor.expectWord(this.cursor.atNumber() ? "a key; write an index as [0]" : "a key");
  }

  private parseIndex(): Word {
    const { cursor } = this;
    const { start } = cursor.expect("[");
    const index = cursor.expectNumber("an index, such as [0]");
    cursor.expect("]");
    const loc = cursor.locFrom(start);
    if (!index.includes(".") && Number.isSafeInteger(Number(index))) return { text: String(Number(index)), loc };
    throw new Problem(`Invalid index ${quote(index)}`, loc, "An index is a whole number.");
  }
}

function isDeeperThan(node: Node, levels: number): boolean {
  return levels < 0 || childrenOf(node).some((child) => isDeeperThan(child, levels - 1));
}
