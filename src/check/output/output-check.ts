import {
  getNullableType,
  GraphQLEnumType,
  isCompositeType,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
  type GraphQLAbstractType,
  type GraphQLCompositeType,
  type GraphQLLeafType,
  type GraphQLOutputType,
} from "graphql";
import type * as ast from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import { resultsOf } from "../../plan/output/results.js";
import { treeOf } from "../../plan/output/tree.js";
import type { Expr, ObjectExpr, Site } from "../../plan/plan.js";
import { forcesAndOutputOf } from "../../plan/traverse.js";
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";
import type { CheckContext } from "../context.js";
import { isCustomScalar, type BridgedSchema } from "../facts/schema.js";
import { ObjectCheck, type Expected } from "./object-check.js";
import { childOf, entriesAt, soleLiteralOf, type Built, type KnownJson } from "./values.js";

type Checked = Expr | Built | KnownJson;

/** Follows each bridge's output, through mappings, aliases, defines and consts, beside the type that it must have. */
export class OutputCheck {
  /** A queue in place of recursion, since a chain of aliases can be of any length. */
  private readonly queue: [Checked, Expected][] = [];
  private readonly seen = new Map<unknown, Set<string>>();
  private readonly objects: ObjectCheck;

  constructor(
    private readonly context: CheckContext,
    private readonly schema: BridgedSchema,
  ) {
    this.objects = new ObjectCheck(context, schema, (value, expected) => this.add(value, expected));
  }

  addBridge(bridge: ast.Bridge): void {
    const decided = this.schema.typeDecidedBy(bridge);
    const type = decided ? this.namesOf(decided) : this.schema.fieldOf(bridge)?.type;
    if (type) this.add(this.context.wiring.plan.results.get(bridge)!, { type, name: nameOf(bridge) });
  }

  /** What a type bridge must give is checked as an enum of the members' names would be. */
  private namesOf(type: GraphQLAbstractType): GraphQLEnumType {
    const values = Object.fromEntries(this.schema.objectTypesOf(type).map(({ name }) => [name, {}]));
    return new GraphQLEnumType({ name: `${type.name}TypeName`, values });
  }

  run(): void {
    for (const [value, expected] of this.queue) {
      if (value.kind === "built") this.checkBuilt(value, expected);
      else if (value.kind === "json") this.checkJson(value, expected);
      else this.follow(value, expected);
    }
  }

  /** What many wires lead to is checked once for each type, or defines that use each other would take for ever. */
  private add(value: Checked, expected: Expected): void {
    if (isCustomScalar(getNullableType(expected.type))) return;
    const json = value.kind === "json" && typeof value.json === "object" ? value.json : undefined;
    const identity = value.kind === "built" ? value.node : (json ?? value);
    const seen = entryOf(this.seen, identity, () => new Set());
    const key = [expected.type, expected.isPartial, expected.isShared].map(String).join();
    if (seen.has(key)) return;
    seen.add(key);
    this.queue.push([value, expected]);
  }

  private follow(expr: Expr, expected: Expected): void {
    const node = this.context.wiring.plan.nodeOf(expr);
    const isRead = node?.kind === "reference" || node?.kind === "call";
    const passed = { ...expected, isShared: expected.isShared || (isRead && this.isShared(node)) };
    if (expr.kind === "object") return this.add(rootOf(expr), expected);
    if (expr.kind === "mapping") return this.checkList([expr.element], "a mapping", expr.element.site, expected);
    if (expr.kind === "list") return this.checkList(expr.items, '"[…]"', this.siteOf(node!), expected);
    if (expr.kind === "define") return this.add(expr.output.slot.value, passed);
    if (expr.kind === "read" && expr.slot.kind === "value") return this.add(expr.slot.value, passed);
    if (expr.kind === "path" && expr.base.kind === "within" && expr.base.value.kind === "read")
      return this.followKeys(expr.base.value.slot.value, expr.path.keys, passed);
    // Null is left to `checkBuilt`, since `catch null` is a fair way to let a non-null field fail.
    if (expr.kind === "literal" && node && expr.value !== null && expr.value !== undefined) {
      this.add({ kind: "json", json: expr.value, site: this.siteOf(node) }, passed);
    }
    for (const result of resultsOf(expr)) this.add(result, expected);
  }

  private siteOf(node: Node): Site {
    const { wiring, library } = this.context;
    return { block: library.positions.get(wiring.blockOf(node))!, loc: node.loc };
  }

  /** Whether something else may read the same alias, define or const. */
  private isShared(reader: ast.Reference | ast.Call): boolean {
    const { wiring } = this.context;
    const handle = wiring.handleReadBy(reader);
    const declaration = handle?.declaration ?? wiring.declarationOf((reader as ast.Reference).name)!;
    const read = [declaration, ...(handle?.meaning?.kind === "define" ? [handle.meaning.define] : [])];
    return handle?.declaration.source === "const" || read.some((each) => wiring.isReadTwice(each));
  }

  /** Goes to a part of a define's output, as `d.who` does. */
  private followKeys(result: Expr, keys: string[], expected: Expected): void {
    let { isPartial } = expected;
    let built = rootOf(forcesAndOutputOf(result).output);
    for (const key of keys) {
      const node = built.node.children.get(key);
      if (!node) return;
      isPartial ||= built.node.writes.length > 0;
      built = childOf(built, node, this.context.wiring.plan);
    }
    this.add(built, { ...expected, isPartial });
  }

  private checkBuilt(built: Built, expected: Expected): void {
    const { context } = this;
    const { plan } = context.wiring;
    const entries = entriesAt(built);
    const keys = new Map([...built.node.children].map(([key, node]) => [key, childOf(built, node, plan)]));
    const type = getNullableType(expected.type);
    const makesObject = keys.size > 0 || entries.some(({ action }) => action === "spread");
    // A literal takes its role from the block around it, so only its place tells it from that block's own object.
    const literalNode = plan.nodeOf(built.object);
    const isBlock = built.depth === 0 && literalNode?.loc !== built.object.site.loc;
    const isElement = isBlock && built.object.role === "element";
    if (isCompositeType(type)) {
      const isPartial = expected.isPartial || entries.length > 0;
      if (makesObject || !isPartial) this.objects.check(built.site, keys, type, { ...expected, isPartial });
    } else if (makesObject || (isElement && entries.length === 0)) {
      const block = context.blockAt(built.site) as ast.Body;
      let cure = isListType(type) && !isElement ? "Map a list into it." : "Wire the value whole.";
      if (isElement && context.isShort(block)) cure = 'Map to a value, as in "rows[] as row => row.id".';
      const isBridge = isBlock && !isElement && block.kind === "bridge";
      const { site } = isBridge ? (keys.values().next().value ?? built) : built;
      return context.reportAt("not-an-object", site, `${describe(expected)}, but these wires build an object. ${cure}`);
    } else if (entries.length === 0 && isNonNullType(expected.type)) {
      context.reportAt("unfilled-field", built.site, `${describe(expected)}, but nothing fills it. Wire the output.`);
    }

    const literal = soleLiteralOf(built, plan);
    if (literal?.json === null && !makesObject) this.add(literal, expected);
    for (const { value } of entries) this.add(value, { ...expected, isPartial: expected.isPartial || makesObject });
  }

  private checkList(elements: Expr[], form: string, site: Site, expected: Expected): void {
    const type = getNullableType(expected.type);
    if (isListType(type)) return elements.forEach((element) => this.add(element, elementOf(expected, type.ofType)));
    const cure = "Take one element with [0], or make the field a list.";
    this.context.reportAt("not-a-list", site, `${describe(expected)}, but ${form} gives a list. ${cure}`);
  }

  private checkJson(value: KnownJson, expected: Expected): void {
    const { json } = value;
    const type = getNullableType(expected.type);
    const part = (inner: unknown): KnownJson => ({ ...value, json: inner });
    if (isListType(type) && Array.isArray(json)) {
      for (const element of json) this.add(part(element), elementOf(expected, type.ofType));
    } else if (isCompositeType(type) && isRecord(json)) {
      const keys = new Map(Object.entries(json).map(([key, inner]) => [key, part(inner)]));
      this.objects.check(value.site, keys, type, expected);
    } else if (json === null ? isNonNullType(expected.type) : isListType(type) || !this.takes(type, json)) {
      const names = (): string[] => (isEnumType(type) ? this.spellingsOf(type).map(String) : []);
      const suggestion = typeof json === "string" ? this.context.suggest(json, names) : "";
      const cure = suggestion || "Change the constant or the schema.";
      const cause = `${describe(expected)}, which can't hold ${show(json)}.`;
      this.context.reportAt("wrong-constant", value.site, `${cause} ${cure}`);
    }
  }

  private spellingsOf(type: GraphQLEnumType): unknown[] {
    const mapping = this.schema.renames.enumOf(type.name);
    return mapping ? [...mapping.fromUpstream.keys()] : type.getValues().map((entry): unknown => entry.value);
  }

  /** Resolvers may take a plain ID as their source. A scalar takes whatever GraphQL would serialise. */
  private takes(type: GraphQLCompositeType | GraphQLLeafType, json: unknown): boolean {
    if (!isLeafType(type)) return this.objects.factsOf(type).isReadWhole;
    const mapping = this.schema.renames.enumOf(type.name);
    if (mapping) return mapping.fromUpstream.has(json);
    try {
      type.serialize(json);
      return true;
    } catch {
      return false;
    }
  }
}

function rootOf(object: ObjectExpr): Built {
  return { kind: "built", object, node: treeOf(object), depth: 0, site: object.site };
}

function elementOf({ name, isShared }: Expected, type: GraphQLOutputType): Expected {
  return { type, name: name.startsWith("An element ") ? name : `An element of ${name}`, isShared };
}

function describe({ name, type }: Expected): string {
  return `${name} has the type ${String(type)}`;
}

function show(json: unknown): string {
  if (typeof json === "string") return `the text ${quote(JSON.stringify(json))}`;
  if (Array.isArray(json)) return "a list";
  return isRecord(json) ? "an object" : String(json);
}
