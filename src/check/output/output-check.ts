import {
  getNullableType,
  isCompositeType,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
  type GraphQLCompositeType,
  type GraphQLLeafType,
  type GraphQLOutputType,
} from "graphql";
import type * as ast from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { quote } from "../../language/problem.js";
import { termsOf } from "../../language/tree.js";
import { relativeWritings } from "../../plan/expressions/objects.js";
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";
import type { CheckContext } from "../context.js";
import type { FindingCode } from "../finding.js";
import { isCustomScalar, type BridgedSchema } from "../facts/schema.js";
import { constantOf } from "../facts/writes.js";
import { ObjectCheck, type Expected } from "./object-check.js";
import { build, type Built, type Json, type Place, type Value } from "./values.js";

/** Follows each bridge's output, through mappings, aliases, defines and consts, beside the type that it must have. */
export class OutputCheck {
  /** A queue in place of recursion, since a chain of aliases can be of any length. */
  private readonly queue: [Value, Expected][] = [];
  private readonly seen = new Map<unknown, Set<string>>();
  private readonly builds = new Map<ast.Body | ast.Mapping, Built>();
  private readonly consts = new Map<ast.Const, unknown>();
  private readonly objects: ObjectCheck;

  constructor(
    private readonly context: CheckContext,
    private readonly schema: BridgedSchema,
  ) {
    this.objects = new ObjectCheck(context, schema, (value, expected) => this.add(value, expected));
  }

  addBridge(bridge: ast.Bridge): void {
    const field = this.schema.fieldOf(bridge);
    if (field) this.add(this.builtBy(bridge), { type: field.type, name: nameOf(bridge) });
  }

  run(): void {
    for (const [value, expected] of this.queue) {
      if (value.kind === "built") this.checkBuilt(value, expected);
      if (value.kind === "json") this.checkJson(value, expected);
      if (value.kind === "mapping") this.checkMapping(value, expected);
      if (value.kind === "reference") this.followReference(value, expected);
      if (value.kind === "literal") this.addConstant(JSON.parse(value.json), value, expected);
      if (value.kind === "ternary") for (const branch of [value.whenTrue, value.whenFalse]) this.add(branch, expected);
    }
  }

  /** What many wires lead to is checked once for each type, or defines that use each other would take for ever. */
  private add(value: Value, expected: Expected): void {
    if (isCustomScalar(getNullableType(expected.type))) return;
    const identity = value.kind === "json" && typeof value.json === "object" ? (value.json ?? value) : value;
    const seen = entryOf(this.seen, identity, () => new Set());
    const key = [expected.type, expected.isPartial, expected.isShared].map(String).join();
    if (seen.has(key)) return;
    seen.add(key);
    this.queue.push([value, expected]);
  }

  /** A null in a fallback is how an author lets a non-null field fail. */
  private addConstant(json: unknown, at: ast.Literal | ast.Reference, expected: Expected): void {
    if (json !== null && json !== undefined) this.add({ kind: "json", json, at, loc: at.loc }, expected);
  }

  private builtBy(builder: ast.Body | ast.Mapping): Built {
    return entryOf(this.builds, builder, () =>
      build(
        builder.kind === "mapping" ? relativeWritings(builder.body) : this.context.wiring.resultOf(builder),
        builder,
      ),
    );
  }

  private checkBuilt(built: Built, expected: Expected): void {
    const { statements, keys } = built;
    const type = getNullableType(expected.type);
    const makesObject = keys.size > 0 || statements.some(({ kind }) => kind === "spread");
    if (isCompositeType(type)) {
      const isPartial = expected.isPartial || statements.length > 0;
      if (makesObject || !isPartial) this.objects.check(built, keys, type, { ...expected, isPartial });
    } else if (makesObject || built.at.kind === "mapping") {
      const cure = isListType(type) && built.at.kind !== "mapping" ? "Map a list into it." : "Wire the value whole.";
      const place = built.at.kind === "bridge" ? (keys.values().next().value ?? built) : built;
      return this.report("not-an-object", place, `${describe(expected)}, but these wires build an object. ${cure}`);
    } else if (statements.length === 0 && isNonNullType(expected.type)) {
      this.report("unfilled-field", built, `${describe(expected)}, but nothing fills it. Wire the output.`);
    }

    const [only] = statements;
    if (only && statements.length === 1 && !makesObject && constantOf(only.value) === null) {
      this.add({ kind: "json", json: null, at: only, loc: only.value.first.loc }, expected);
    }
    for (const { value } of statements) {
      for (const term of termsOf(value)) this.add(term, { ...expected, isPartial: expected.isPartial || makesObject });
    }
  }

  private checkMapping(mapping: ast.Mapping, expected: Expected): void {
    const type = getNullableType(expected.type);
    if (isListType(type)) return this.add(this.builtBy(mapping), elementOf(expected, type.ofType));
    const cure = "Take one element with [0], or make the field a list.";
    this.context.report("not-a-list", mapping, `${describe(expected)}, but a mapping gives a list. ${cure}`);
  }

  private followReference(reference: ast.Reference, expected: Expected): void {
    const { wiring } = this.context;
    const declaration = wiring.declarationOf(reference.name)!;
    const meaning = wiring.handleOf(reference.name)?.meaning;
    const keys = reference.steps.map(({ key }) => key);
    let isShared = expected.isShared || wiring.readCount(declaration) > 1;

    if (declaration.kind === "alias" && keys.length === 0) {
      for (const term of termsOf(declaration.value)) this.add(term, { ...expected, isShared });
    } else if (declaration.kind === "with" && declaration.source === "const") {
      this.addConstant(this.constAt(keys), reference, { ...expected, isShared: true });
    } else if (meaning?.kind === "define") {
      isShared ||= wiring.readCount(meaning.define) > 1;
      let { isPartial } = expected;
      let built: Built | undefined = this.builtBy(meaning.define);
      for (const key of keys) {
        isPartial ||= Boolean(built?.statements.length);
        built = built?.keys.get(key);
      }
      if (built) this.add(built, { ...expected, isPartial, isShared });
    }
  }

  private constAt([name, ...path]: string[]): unknown {
    const block = name === undefined ? undefined : this.context.library.consts.get(name);
    return path.reduce<unknown>(
      (json, key) => (json && typeof json === "object" && Object.hasOwn(json, key) ? json[key as never] : undefined),
      block && entryOf(this.consts, block, (): unknown => JSON.parse(block.json)),
    );
  }

  private checkJson(value: Json, expected: Expected): void {
    const { json } = value;
    const type = getNullableType(expected.type);
    const part = (inner: unknown): Json => ({ ...value, json: inner });
    if (isListType(type) && Array.isArray(json)) {
      for (const element of json) this.add(part(element), elementOf(expected, type.ofType));
    } else if (isCompositeType(type) && isRecord(json)) {
      this.objects.check(
        value,
        new Map(Object.entries(json).map(([key, inner]) => [key, part(inner)])),
        type,
        expected,
      );
    } else if (json === null ? isNonNullType(expected.type) : isListType(type) || !this.takes(type, json)) {
      const names = (): string[] => (isEnumType(type) ? type.getValues().map((entry) => String(entry.value)) : []);
      const suggestion = typeof json === "string" ? this.context.suggest(json, names) : "";
      const cure = suggestion || "Change the constant or the schema.";
      this.report("wrong-constant", value, `${describe(expected)}, which can't hold ${show(json)}. ${cure}`);
    }
  }

  /** Resolvers may take a plain ID as their source. A scalar takes whatever GraphQL would serialise. */
  private takes(type: GraphQLCompositeType | GraphQLLeafType, json: unknown): boolean {
    if (!isLeafType(type)) return this.objects.factsOf(type).isReadWhole;
    try {
      type.serialize(json);
      return true;
    } catch {
      return false;
    }
  }

  private report(code: FindingCode, { at, loc }: Place, message: string): void {
    this.context.report(code, at, message, { loc });
  }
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
