/** Follows a value back through the plan, by way of aliases, defines and mappings, to the argument that may supply it. */
import { getNullableType, isEnumType } from "graphql";
import type * as ast from "../../language/ast.js";
import type { Node } from "../../language/tree.js";
import { resultsOf } from "../../plan/output/results.js";
import { WiredObject } from "../../plan/analysis/wired-object.js";
import type { CallSlot, Expr, ObjectExpr } from "../../plan/plan.js";
import { evaluatesElsewhere, partsOf } from "../../plan/traverse.js";
import { arr } from "../../std/data/lists.js";
import { str } from "../../std/data/strings.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { argumentsOf, isArguments, typeAt, type InputType } from "./argument-types.js";
import { reach, reverse } from "./graph.js";
import { isCustomScalar } from "./schema.js";

type Keys = readonly string[];

/** The question "where does this part of this value come from?". Without `path`, it is about any text in the value. */
interface Lookup {
  expr: Expr;
  path: Keys | undefined;
}

export interface Supplier {
  /** The argument, and the keys beneath it. */
  path: Keys;
  type: InputType;
}

/** Aliases that read one another, as in `alias a <- a.next`, would make a path grow for ever. */
const LONGEST_PATH = 8;

/** Stands for any element of a list. */
const ELEMENT = "0";

/** These give back the text that is piped in. Any other tool may have escaped it. */
const TEXT_PRESERVING: unknown[] = [str.trim, str.toLowerCase, str.toUpperCase];

/** For each of `terms` that may hold text of the client's choosing, a reference to the argument that it comes from. */
export function traceArguments(terms: Node[], context: CheckContext): Map<Node, ast.Reference> {
  const questions = terms.map((term) => ({ term, path: undefined }));
  const origins = new ArgumentFlow(context).answer(questions, (reference) => {
    const type = context.argumentTypes.typeOf(reference);
    // A client picks an enum or a Boolean from values that the schema lists.
    return type && !isArguments(type) && (isEnumType(type) || String(type) === "Boolean") ? undefined : reference;
  });
  return new Map([...origins].map(([{ term }, origin]) => [term, origin]));
}

/** For each question, an argument that the schema allows to give the key at `path` of the value of `term`. */
export function findSuppliers<Question extends { term: Node; path: Keys }>(
  questions: Question[],
  context: CheckContext,
): Map<Question, Supplier> {
  const { schema } = context;
  return new ArgumentFlow(context).answer(questions, ({ steps }, bridge, path = []) =>
    schema?.fieldOf(bridge)
      ? supplierAt(argumentsOf(bridge, schema), [...steps.map(({ key }) => key), ...path])
      : undefined,
  );
}

class ArgumentFlow {
  private readonly lookups = new Map<Expr, Map<string | undefined, Lookup>>();

  constructor(private readonly context: CheckContext) {}

  /** `judge` is shown each read of a bridge's input that is reached. What it gives is passed back to the questions. */
  answer<Question extends { term: Node; path: Keys | undefined }, Answer>(
    questions: Question[],
    judge: (reference: ast.Reference, bridge: ast.Bridge, path: Keys | undefined) => Answer | undefined,
  ): Map<Question, Answer> {
    const { wiring } = this.context;
    const sourcesOf = (item: Question | Lookup): Lookup[] => {
      if ("term" in item) return wiring.plan.plannedFor(item.term).map((expr) => this.lookUp(expr as Expr, item.path));
      return item.path && item.path.length > LONGEST_PATH ? [] : this.sourcesOf(item);
    };
    const reached = reach<Question | Lookup>(questions, sourcesOf);
    const readersOf = reverse(reached, sourcesOf);
    const answers = new Map<Question | Lookup, Answer>();
    for (const item of reached) {
      if ("term" in item || item.expr.kind !== "path" || item.expr.base.kind !== "input") continue;
      const node = wiring.plan.nodeOf(item.expr);
      const block = node && wiring.blockOf(node);
      const answer = node?.kind === "reference" && block?.kind === "bridge" && judge(node, block, item.path);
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

  /** What a value is taken from. A condition or an operand of arithmetic only influences it, and is left out. */
  private sourcesOf({ expr, path }: Lookup): Lookup[] {
    const from = (sources: Expr[], above: Keys = []): Lookup[] =>
      sources.map((source) => this.lookUp(source, path && [...above, ...path]));
    if (expr.kind === "path") return from([expr.base], expr.path.keys);
    if (expr.kind === "item") return from([expr.rows.value], [ELEMENT]);
    if (expr.kind === "template") return path?.length ? [] : from(expr.placeholders);
    if (expr.kind === "object") return path ? this.writtenAt(expr, path) : from(partsOf(expr));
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
        return path ? [this.lookUp(expr.element, path.slice(1))] : [];
      case "read":
        return expr.slot.kind === "call" ? this.pipedThrough(expr.slot, path) : from([expr.slot.value]);
    }
  }

  private pipedThrough({ call, pipedValue }: CallSlot, path: Keys | undefined): Lookup[] {
    if (!pipedValue) return [];
    const tool: unknown = this.context.tools.find(call.tool);
    if (path && (tool === arr.first || tool === arr.find)) return [this.lookUp(pipedValue, [ELEMENT, ...path])];
    return (path ? tool === arr.filter : TEXT_PRESERVING.includes(tool)) ? [this.lookUp(pipedValue, path)] : [];
  }

  private writtenAt(object: ObjectExpr, path: Keys): Lookup[] {
    return new WiredObject(object).writersOf(path).map(({ entry, rest }) => this.lookUp(entry.value, rest));
  }
}

/** A scalar such as `JSON` has every key. */
function supplierAt(base: InputType, path: Keys): Supplier | undefined {
  let type = base;
  for (const [depth, key] of path.entries()) {
    if (!isArguments(type) && isCustomScalar(type)) return { path: path.slice(0, depth), type };
    const next = typeAt(type, key);
    if (!next) return undefined;
    type = getNullableType(next);
  }
  return { path, type };
}
