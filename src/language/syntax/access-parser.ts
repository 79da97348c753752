/** Names with the steps that follow them: references, calls and computed steps. */
import type * as ast from "../ast.js";
import type { Cursor, Word } from "./cursor.js";
import { parseKey } from "./keys.js";
import { builtInSource, defaultHandle } from "./keywords.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import type { MemberParser } from "./member-parser.js";
import { Problem, quote } from "../problem.js";

/** What an expression needs from the parsers above it. */
export interface Outer {
  newId(): number;
  parseChain(): ast.Chain;
}

export class AccessParser {
  constructor(
    private readonly cursor: Cursor,
    private readonly members: MemberParser,
    private readonly outer: Outer,
  ) {}

  /** access = ( ref | dotted arguments steps ) { [ "?." ] "[" chain "]" steps } */
  parseAccess(): ast.Access {
    const { cursor } = this;
    const { token: first, quotedKeys } = cursor;
    let access: ast.Access = this.parseReference("a name");
    if (cursor.token.kind === "tag" && cursor.following.text === "(") {
      throw cursor.refuse('A call takes no version. Leave it out, or declare the tool in a "with" line.');
    }
    if (cursor.at("(") && cursor.startsLine()) {
      throw cursor.refuse('Put the "(" of a call on the line of its name, or a comma between two items.');
    }
    if (cursor.at("(")) access = this.parseCall(access, first.start, cursor.quotedKeys > quotedKeys);
    for (let count = 1; this.atComputedStep(); count++) {
      if (count > MAX_NESTING) throw new Problem(TOO_DEEP, cursor.locOf(cursor.token));
      const safe = cursor.skip("?.");
      cursor.expect("[");
      const key = cursor.nested(() => this.outer.parseChain());
      cursor.expect("]");
      const { steps, keys } = this.parseSteps();
      const loc = cursor.locFrom(first.start);
      access = cursor.mark<ast.Lookup>(
        { kind: "lookup", base: access, key, ...(safe && { safe }), steps, loc },
        { keys },
      );
    }
    return access;
  }

  /** ref = NAME steps */
  parseReference(expected: string): ast.Reference {
    const { cursor } = this;
    const { start } = cursor.token;
    const name = cursor.expectName(expected);
    const { steps, keys } = this.parseSteps();
    return cursor.mark({ kind: "reference", name, steps, loc: cursor.locFrom(start) }, { keys });
  }

  atComputedStep(): boolean {
    const { cursor } = this;
    if (cursor.at("?.")) return cursor.following.text === "[" && !cursor.startsLine();
    return cursor.at("[") && cursor.following.text !== "]";
  }

  /** The callee was read as a reference before the bracket showed what it is. */
  private parseCall(written: ast.Reference, start: number, hasQuotes: boolean): ast.Call {
    const { cursor } = this;
    const { loc } = written;
    const name = [written.name.text, ...written.steps.map((step) => step.key)].join(".");
    if (hasQuotes || builtInSource(name) || written.steps.some((step) => step.safe ?? step.index)) {
      const hint = cursor.habit() ?? 'Only a tool or a define can be called, with the value inside: "str.trim(value)".';
      throw new Problem(`A call of ${quote(cursor.source.text.slice(start, cursor.previous.end))}`, loc, hint);
    }
    cursor.draft?.spans.delete(written);
    const line = {
      kind: "with",
      id: this.outer.newId(),
      source: "tool",
      name,
      handle: defaultHandle(name),
      loc,
    } as const;
    const callee = cursor.mark<ast.With>(line, { name: loc });
    const given = this.members.parseArguments();
    const { steps, keys } = this.parseSteps();
    return cursor.mark({ kind: "call", callee, ...given, steps, loc: cursor.locFrom(start) }, { keys });
  }

  /** steps = { ( "." | "?." ) key | "[" NUMBER "]" } */
  private parseSteps(): { steps: ast.Step[]; keys: ast.SourceLocation[] } {
    const { cursor } = this;
    const steps: ast.Step[] = [];
    const keys: ast.SourceLocation[] = [];
    for (;;) {
      const index = this.atIndex();
      const safe = cursor.following.text !== "[" && cursor.skipDot("?.");
      if (!safe && !index && !cursor.skipDot(".")) return { steps, keys };
      const { text: key, loc } = index ? this.parseIndex() : parseKey(cursor);
      steps.push(safe ? { key, safe } : index ? { key, index } : { key });
      keys.push(loc);
    }
  }

  private atIndex(): boolean {
    const { cursor } = this;
    if (!cursor.at("[")) return false;
    const number = cursor.following.text === "-" ? cursor.after(cursor.following) : cursor.following;
    return number.kind === "number" && cursor.after(number).text === "]";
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
