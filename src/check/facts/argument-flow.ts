/** Follows a value back through the plan, by way of aliases, defines and mappings, to the argument that may supply it. */
import { getNullableType, isEnumType, isInputObjectType, isListType } from "graphql";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import { resultsOf } from "../../plan/output/results.js";
import { WiredObject } from "../../plan/analysis/wired-object.js";
import type { CallSlot, Expr, ObjectExpr, Template } from "../../plan/plan.js";
import { evaluatesElsewhere, forcesAndOutputOf, partsOf } from "../../plan/traverse.js";
import { arr } from "../../std/data/lists.js";
import { str } from "../../std/data/strings.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { argumentsOf, isArguments, typeAt, type InputType } from "./argument-types.js";
import { reach, reverse } from "./graph.js";
import { isCustomScalar, type BridgedSchema } from "./schema.js";

type Keys = readonly string[];

/** The question "where does this part of this value come from?". Without `path`, it is about any text in the value. */
interface Lookup {
  expr: Expr;
  path: Keys | undefined;
}

export interface ArgumentSupplier {
  /** The argument, and the keys beneath it. */
  path: Keys;
  type: InputType;
}

/** Aliases that read one another, as in `alias a <- a.next`, would make a path grow for ever. */
const LONGEST_PATH = 8;

/** Stands for any element of a list. */
const ELEMENT = "0";

/** Stands for the key of a computed step, which may be any. */
const ANY_MEMBER = "[]";

/** These give back the text that is piped in. Any other tool may have escaped it. */
const TEXT_PRESERVING: unknown[] = [str.trim, str.toLowerCase, str.toUpperCase];

/** For each of `terms` that may hold text of the client's choosing, a reference to the argument that it comes from. */
export function traceArguments(terms: Node[], context: CheckContext): Map<Node, ast.Reference> {
  return new ArgumentFlow(context, "text").answerFor(terms, (lookup) => {
    const reference = argumentReadBy(lookup, context)?.reference;
    const whole = reference && context.argumentTypes.typeOf(reference);
    // Of the fields that a computed step may pick, one may be an enum and the next a text.
    const path = lookup.path ?? [];
    const isExact = !path.includes(ANY_MEMBER) || (path.length === 1 && isListType(whole));
    const type = whole && isExact ? supplierAt(whole, path, context.schema!)?.type : undefined;
    // A client picks an enum or a Boolean from values that the schema lists.
    return type && !isArguments(type) && (isEnumType(type) || String(type) === "Boolean") ? undefined : reference;
  });
}

/** For each of `terms` that may be the context or a part of it, the keys that lead there. */
export function traceContext(terms: Node[], context: CheckContext): Map<Node, Keys> {
  return new ArgumentFlow(context, "value").answerFor(terms, ({ expr, path }) =>
    expr.kind === "context" ? path : undefined,
  );
}

/** For each question, an argument that the schema allows to give the key at `path` of the value of `term`. */
export function findSuppliers<Question extends { term: Node; path: Keys }>(
  questions: Question[],
  context: CheckContext,
): Map<Question, ArgumentSupplier> {
  const { schema } = context;
  return new ArgumentFlow(context, "value").answer(questions, (lookup) => {
    const read = argumentReadBy(lookup, context);
    if (!read || !schema?.fieldOf(read.bridge)) return undefined;
    const keys = [...read.reference.steps.map(({ key }) => key), ...(lookup.path ?? [])];
    return supplierAt(argumentsOf(read.bridge, schema), keys, schema);
  });
}

/** Words for the argument that a reference reads, to start a sentence with. */
export function describeArgument({ name, steps }: ast.Reference): string {
  return `The argument ${quote(steps.map((step) => step.key).join(".") || name.text)}`;
}

function argumentReadBy(
  { expr }: Lookup,
  { wiring }: CheckContext,
): { reference: ast.Reference; bridge: ast.Bridge } | undefined {
  const node = expr.kind === "path" && expr.base.kind === "input" ? wiring.plan.nodeOf(expr) : undefined;
  const block = node && wiring.blockOf(node);
  return node?.kind === "reference" && block?.kind === "bridge" ? { reference: node, bridge: block } : undefined;
}

class ArgumentFlow {
  private readonly lookups = new Map<Expr, Map<string | undefined, Lookup>>();

  /** A question about `text` takes in all that is inside the value, while one about the `value` doesn't. */
  constructor(
    private readonly context: CheckContext,
    private readonly subject: "text" | "value",
  ) {}

  answerFor<Answer>(terms: Node[], judge: (lookup: Lookup) => Answer | undefined): Map<Node, Answer> {
    const questions = terms.map((term) => ({ term, path: [] }));
    return new Map([...this.answer(questions, judge)].map(([{ term }, answer]) => [term, answer]));
  }

  /** `judge` is shown each source that is reached. What it gives is passed back to the questions. */
  answer<Question extends { term: Node; path: Keys }, Answer>(
    questions: Question[],
    judge: (lookup: Lookup) => Answer | undefined,
  ): Map<Question, Answer> {
    const { wiring } = this.context;
    const sourcesOf = (item: Question | Lookup): Lookup[] => {
      if ("term" in item) return wiring.plan.plannedFor(item.term).map((expr) => this.lookUp(expr as Expr, item.path));
      if (!item.path || item.path.length <= LONGEST_PATH) return this.sourcesOf(item);
      return this.subject === "text" ? [this.lookUp(item.expr, undefined)] : [];
    };
    const reached = reach<Question | Lookup>(questions, sourcesOf);
    const readersOf = reverse(reached, sourcesOf);
    const answers = new Map<Question | Lookup, Answer>();
    for (const item of reached) {
      const answer = "term" in item ? undefined : judge(item);
      if (answer) answers.set(item, answer);
    }
    for (const [item, answer] of answers) {
      for (const reader of readersOf(item)) if (!answers.has(reader)) answers.set(reader, answer);
    }
    return new Map(questions.filter((item) => answers.has(item)).map((item) => [item, answers.get(item)!]));
  }

  private lookUp(expr: Expr, path: Keys | undefined): Lookup {
    const ofExpr = entryOf(this.lookups, expr, () => new Map<string | undefined, Lookup>());
    return entryOf(ofExpr, path && JSON.stringify(path), () => ({ expr, path }));
  }

  /** What a value is taken from. A condition, a computed key or an operand of arithmetic only influences it, and is left out. */
  private sourcesOf({ expr, path }: Lookup): Lookup[] {
    const from = (sources: Expr[], above: Keys = []): Lookup[] =>
      sources.map((source) => this.lookUp(source, path && [...above, ...path]));
    if (expr.kind === "path") return from([expr.base], expr.path.keys);
    if (expr.kind === "item") return from([expr.rows.value], [ELEMENT]);
    if (expr.kind === "lookup") return from([expr.base], [keyOf(expr.key)]);
    if (expr.kind === "template") return path?.length || this.isEncoded(expr) ? [] : from(expr.placeholders);
    const isAboutAll = !path || (path.length === 0 && this.subject === "text");
    if (expr.kind === "object") return isAboutAll ? from(partsOf(expr)) : this.writtenAt(expr, path);
    if (expr.kind === "list") return isAboutAll ? from(expr.items) : this.inElements(expr.items, path);
    if (!evaluatesElsewhere(expr)) return from(resultsOf(expr));
    switch (expr.kind) {
      case "argument":
        return from(expr.sources);
      case "outer":
      case "within":
        return from([expr.value]);
      case "define":
        return from([expr.output]);
      case "mapping":
        return isAboutAll ? from([expr.element]) : this.inElements([expr.element], path);
      case "read":
        return expr.slot.kind === "call" ? this.passedThrough(expr.slot, path) : from([expr.slot.value]);
    }
  }

  /** A question about text starts at the template, so it is its asker who knows whether that is encoded. */
  private isEncoded({ format: { url } }: Template): boolean {
    if (this.subject === "text" || !url) return false;
    return Boolean(this.context.tools.find(url.tool)?.bridge?.urlPaths?.includes(url.key));
  }

  private inElements(elements: Expr[], [index, ...rest]: Keys): Lookup[] {
    return index === ANY_MEMBER || /^-?\d+$/.test(index ?? "") ? elements.map((item) => this.lookUp(item, rest)) : [];
  }

  /** Some tools of `std` give back what comes in, whether by a pipe, a call's argument or a wire. */
  private passedThrough({ call, value }: CallSlot, path: Keys | undefined): Lookup[] {
    const tool: unknown = this.context.tools.find(call.tool);
    const picksElement = tool === arr.first || tool === arr.find;
    const passesWhole = tool === arr.filter || (this.subject === "text" && TEXT_PRESERVING.includes(tool));
    if (!picksElement && !passesWhole) return [];
    const keys = ["in", ...(picksElement ? [ELEMENT] : []), ...(path ?? [])];
    return this.writtenAt(forcesAndOutputOf(value).output, keys).map((source) =>
      path ? source : this.lookUp(source.expr, path),
    );
  }

  private writtenAt(object: ObjectExpr, path: Keys): Lookup[] {
    const wired = new WiredObject(object);
    const writers = wired.writersOf(path).map(({ entry, rest }) => this.lookUp(entry.value, rest));
    // Wires beneath the path are a part of its text, and a computed step may pick any of them.
    const depth = path.includes(ANY_MEMBER) ? path.indexOf(ANY_MEMBER) : path.length;
    if (depth === path.length && this.subject === "value") return writers;
    const above = path.slice(0, depth);
    return [
      ...writers,
      ...wired.keysAt(above).map((key) => this.lookUp(object, [...above, key, ...path.slice(depth + 1)])),
    ];
  }
}

function keyOf(key: Expr): string {
  return key.kind === "literal" && typeof key.value === "string" ? key.value : ANY_MEMBER;
}

/** A scalar such as `JSON` has every key. */
function supplierAt(
  type: InputType,
  path: Keys,
  schema: BridgedSchema,
  above: Keys = [],
): ArgumentSupplier | undefined {
  const [first, ...rest] = path;
  if (first === undefined || (!isArguments(type) && isCustomScalar(type))) return { path: above, type };
  for (const key of first === ANY_MEMBER ? keysOf(type, schema) : [first]) {
    const next = typeAt(type, key, schema);
    const supplier = next && supplierAt(getNullableType(next), rest, schema, [...above, key]);
    if (supplier) return supplier;
  }
  return undefined;
}

function keysOf(type: InputType, schema: BridgedSchema): string[] {
  if (isArguments(type)) return [...type.types.keys()];
  return isInputObjectType(type) ? [...schema.inputMembersOf(type).keys()] : [ELEMENT];
}
