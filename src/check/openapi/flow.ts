/** Works out the `Value` of each expression of a document's plan, by way of aliases, mappings, defines and calls. */
import type { Node } from "../../language/tree.js";
import { memberAt } from "../../plan/analysis/wired-object.js";
import { resultsOf } from "../../plan/output/results.js";
import { treeOf, type OutputNode } from "../../plan/output/tree.js";
import type { CallSlot, Expr, FrameSlot, ObjectExpr, Path, Read, Slot, Template } from "../../plan/plan.js";
import { evaluatesElsewhere, factsOf, partsOf } from "../../plan/traverse.js";
import { std } from "../../std/index.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { rowsOf, type TiedCalls } from "./calls.js";
import type { ApiFaults, ReplyReader } from "./faults.js";
import { MARKS } from "./routes.js";
import { shapesOf } from "./schemas.js";
import { A_SCALAR, ABSENT, ANYTHING, anyOf, constantOf, faultsWithin, formsOf, itemsOf, listOf } from "./values.js";
import {
  memberOf,
  objectOf,
  merged,
  recordOf,
  spoilt,
  type Layer,
  valueOf,
  type Form,
  type ReplyValue,
} from "./values.js";

/** One use of a block: a bridge beneath one kind of parent, or one instance of a define. */
export class ReplyUse {
  readonly values = new Map<Expr | Slot, ReplyValue>();
  readonly inner = new Map<Slot, ReplyUse>();

  constructor(
    readonly input: ReplyValue,
    readonly parent: ReplyValue,
    readonly instance?: { frame: FrameSlot; outer: ReplyUse },
  ) {}
}

/** A chain of aliases can be of any length. Of a value that lies deeper than this, nothing is known. */
const DEEPEST = 400;

/** Defines that use one another can make a short text need any number of instances. */
const MOST_INSTANCES = 50_000;

/** Templates that each read the one before twice would double in length. */
const LONGEST_TEXT = 4096;

/** What the data tools give of the list `in`. */
const PICKS = { element: ["first", "last", "find"], list: ["filter", "slice", "sort"] };

export class Flow {
  private readonly readers = new Map<Node | Expr, ReplyReader>();
  /** The reads for which the wiring expects that there may be nothing, such as the `a.b` of `a.b ?? c`. */
  private readonly tested = new Set<Expr>();
  private depth = 0;
  private instances = 0;

  constructor(
    private readonly context: CheckContext,
    private readonly calls: TiedCalls,
    private readonly faults: ApiFaults,
  ) {}

  valueOf(expr: Expr, use: ReplyUse): ReplyValue {
    return this.once(expr, use, () => this.evaluate(expr, use));
  }

  private once(item: Expr | Slot, use: ReplyUse, evaluate: () => ReplyValue): ReplyValue {
    const known = use.values.get(item);
    if (known || this.depth > DEEPEST) return known ?? ANYTHING;
    // This is what a value that needs itself finds.
    use.values.set(item, ANYTHING);
    this.depth++;
    const value = evaluate();
    this.depth--;
    use.values.set(item, value);
    return value;
  }

  private evaluate(expr: Expr, use: ReplyUse): ReplyValue {
    const of = (part: Expr): ReplyValue => this.valueOf(part, use);
    for (const part of factsOf(expr).tested?.(expr) ?? []) this.tested.add(part);
    if (evaluatesElsewhere(expr)) return this.follow(expr, use);
    if (expr.kind === "literal") return constantOf(expr.value);
    if (expr.kind === "input") return use.input;
    if (expr.kind === "context") return ANYTHING;
    if (expr.kind === "parent") return this.read(use.parent, expr);
    if (expr.kind === "path") return this.read(of(expr.base), expr);
    if (expr.kind === "item") return valueOf(...itemsOf(of(expr.rows.value)).forms);
    if (expr.kind === "object") return this.objectAt(treeOf(expr), expr, use);
    if (expr.kind === "list") return listOf(expr, () => anyOf(expr.items.map(of)));

    const results = new Set(resultsOf(expr));
    const faults = partsOf(expr).flatMap((part) => (results.has(part) ? [] : faultsWithin(of(part))));
    if (results.size > 0) return spoilt(anyOf([...results].map(of)), faults);
    if (expr.kind === "template") return spoilt(this.template(expr, use), faults);
    if (expr.kind === "lookup") return spoilt(anyMemberOf(of(expr.base)), faults);
    const givesNothing = expr.kind === "signal" || expr.kind === "fail" || expr.kind === "raise";
    return spoilt(givesNothing ? ABSENT : ANYTHING, faults);
  }

  private follow(
    expr: Extract<Expr, { kind: "read" | "argument" | "outer" | "within" | "define" | "mapping" }>,
    use: ReplyUse,
  ): ReplyValue {
    switch (expr.kind) {
      case "read": {
        const { slot } = expr;
        return slot.kind === "call" ? this.once(slot, use, () => this.call(slot, use)) : this.valueOf(slot.value, use);
      }
      case "argument": {
        const source = use.instance?.frame.arguments?.[expr.index];
        return source ? this.valueOf(source, use.instance.outer) : ANYTHING;
      }
      case "outer":
        return this.valueOf(expr.value, use);
      case "within":
        return this.inFrame(expr.value, expr.frame as Read, use);
      case "define":
        return this.inFrame(expr.output, expr.frame, use);
      case "mapping": {
        const node = this.nodeOf(expr);
        const { faults } = rowsOf(
          this.valueOf(expr.rows, use),
          node?.kind === "mapping" ? node.source : node,
          this.faults,
        );
        return spoilt(
          listOf(expr, () => this.valueOf(expr.element, use)),
          faults,
        );
      }
    }
  }

  /** Only a define's frame has arguments. In any other, an expression means what it does outside. */
  private inFrame(expr: Expr, { slot }: Read, use: ReplyUse): ReplyValue {
    if (slot.kind !== "frame" || !slot.arguments) return this.valueOf(expr, use);
    if (!use.inner.has(slot) && ++this.instances > MOST_INSTANCES) return ANYTHING;
    return this.valueOf(
      expr,
      entryOf(use.inner, slot, () => new ReplyUse(ANYTHING, use.parent, { frame: slot, outer: use })),
    );
  }

  private read(base: ReplyValue, expr: Expr & { path: Path }): ReplyValue {
    const node = this.nodeOf(expr);
    const reader = entryOf(this.readers, node ?? expr, () => ({ hasFallback: this.tested.has(expr) }));
    return this.faults.read(base, expr.path.keys, node, reader);
  }

  /** An object may be any of the values that are written to it whole, and has the keys of the wires beneath it. */
  private objectAt(at: OutputNode, object: ObjectExpr, use: ReplyUse): ReplyValue {
    const written = at.writes.filter(({ kind }) => kind !== "clear");
    const wholes = written.map(({ position }) => this.valueOf(object.entries[position]!.value, use));
    const member = (key: string): ReplyValue => this.objectAt(at.children.get(key)!, object, use);
    const keys = [...at.children.keys()];
    const placeOf = (key: string): Node | undefined => {
      const child = at.children.get(key);
      const entry = child && object.entries[child.writes.at(-1)?.position ?? Math.max(child.madeObjectAt, 0)];
      return entry && this.context.wiring.plan.lines.get(entry)?.[0]?.statement;
    };
    const own = at.isList ? listOf(at, () => anyOf(keys.map(member))) : objectOf({ maker: at, keys, member, placeOf });
    const layers: Layer[] = wholes.map((value, index) => ({ value, positionOf: () => written[index]!.position }));
    const positionOf = (key: string): number => at.children.get(key)!.writes.at(-1)?.position ?? Infinity;
    if (keys.length > 0 || (!at.parent && written.length === 0)) layers.push({ value: own, positionOf });
    const decisions = at.parent ? [] : object.entries.filter(({ action }) => action === "decide");
    return spoilt(
      merged(layers),
      decisions.flatMap(({ value }) => this.valueOf(value, use).faults),
    );
  }

  private template({ placeholders, format }: Template, use: ReplyUse): ReplyValue {
    const isEncoded =
      format.url && this.context.tools.find(format.url.tool)?.bridge?.urlPaths?.includes(format.url.key);
    const marks = placeholders.map((placeholder, at) => {
      const { forms } = this.valueOf(placeholder, use);
      const [only] = forms;
      const mayHaveSlashes = !isEncoded || format.url!.trusted[at];
      if (forms.length === 1 && only?.kind === "scalar") {
        const text = only.text ?? (typeof only.constant === "string" ? only.constant : undefined);
        if (text !== undefined) return mayHaveSlashes ? text : text.replace(/[/?#]/g, encodeURIComponent);
      }
      if (forms.length > 0 && forms.every(isIdentifier)) return MARKS.identifier;
      return mayHaveSlashes ? MARKS.unencoded : MARKS.segment;
    });
    return valueOf({
      kind: "scalar",
      text: format.texts
        .map((text, at) => text + (marks[at] ?? ""))
        .join("")
        .slice(0, LONGEST_TEXT),
    });
  }

  private call(slot: CallSlot, use: ReplyUse): ReplyValue {
    const input = this.valueOf(slot.value, use);
    const call = this.context.inputs.bySlot.get(slot);
    const passedOn = this.passedOn(slot, memberOf(input, "in"));
    if (passedOn) {
      const settings = formsOf(input, "object").flatMap((form) =>
        form.keys.filter((key) => key !== "in").map(form.member),
      );
      return spoilt(passedOn, faultsWithin(anyOf(settings)));
    }
    const result = call ? this.calls.resultOf(call, input) : ANYTHING;
    return spoilt(slot.onError ? anyOf([result, this.valueOf(slot.onError, use)]) : result, faultsWithin(input));
  }

  /** Some data tools give back what comes in, or a part of it. */
  private passedOn(slot: CallSlot, given: ReplyValue): ReplyValue | undefined {
    const tool = this.context.tools.find(slot.call.tool);
    const is = (group: string, names: string[]): boolean =>
      tool !== undefined && names.some((name) => memberAt(std, [group, name]) === tool);
    const rows = (): ReplyValue => rowsOf(given, undefined, this.faults);
    if (is("arr", PICKS.element)) return rows();
    if (is("arr", PICKS.list))
      return spoilt(
        listOf(slot, () => itemsOf(given)),
        rows().faults,
      );
    if (!is("obj", ["entries"])) return undefined;
    return spoilt(
      listOf(slot, () => recordOf(slot, { key: A_SCALAR, value: anyMemberOf(given) })),
      faultsWithin(given),
    );
  }

  private nodeOf(expr: Expr): Node | undefined {
    return this.context.wiring.plan.nodeOf(expr);
  }
}

function isIdentifier(form: Form): boolean {
  if (form.kind === "scalar") return form.isIdentifier === true;
  return (
    form.kind === "reply" && shapesOf(form.schema).every((shape) => shape.kind === "scalar" && shape.type !== "string")
  );
}

/** What a computed key may find: an element of a list, or a value of a map. */
function anyMemberOf({ forms }: ReplyValue): ReplyValue {
  const members = forms.map((form) => {
    if (form.kind !== "reply") return form.kind === "list" ? form.items() : ANYTHING;
    const { shape } = form.schema;
    const isMap = shape.kind === "object" && shape.properties.size === 0;
    return form.origin.valueOf([shape.kind === "list" ? shape.items : isMap ? shape.others : undefined]);
  });
  return anyOf(members);
}
