/**
 * Writes the function of a selection. It takes the place of the resolvers that would only evaluate a wire or read a
 * property, and checks a scalar where it stands. In outline:
 *
 *     let name = frame.item.title;
 *     if (typeof name !== "string") name = finish(execution, source, path, name);
 *     return { name };
 *
 * Every other field, and every value that is not the usual one, goes to the functions that the resolvers use.
 * Of a client's text, only the response keys get into the code, and they only by way of `literals.ts`.
 */
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, GraphQLString, isEnumType } from "graphql";
import { defaultFieldResolver, TypeNameMetaFieldDef, type GraphQLEnumType, type GraphQLLeafType } from "graphql";
import { LinkedFunction } from "../../engines/codegen/linked.js";
import { literal, step as member } from "../../engines/codegen/literals.js";
import type { Resolver } from "../../fields/resolvers.js";
import { ABSENT, type View } from "../../runtime/output/view.js";
import type { Outcome } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { isPlainObject, plainFields, UNSURE, type PlainField } from "../resolvers/direct.js";
import { asSource } from "../resolvers/source.js";
import type { Execution, ResultPath } from "./execution.js";
import type { CompiledSelection, FieldStep } from "./selections.js";
import type { Completion, Probe } from "./shortcuts.js";
import { Thrown, Wait } from "./waiting.js";

/** `view` is one of those that the function is for. Without one, it is for plain data. */
export function generateCompletion({ steps }: CompiledSelection, view: View | undefined): Completion {
  const code = new LinkedFunction();
  const writer = new FieldWriter(code, view);
  const members = steps.map((step) => [step.key, writer.write(step)] as const);
  return code.finish("execution, source, path, view", [
    ...(view ? ["const { frame } = view;"] : []),
    "let container, name;",
    "try {",
    ...code.block.lines,
    `const result = ${code.objectOf(members)};`,
    "return container === undefined ? result : container.completing(result);",
    "} catch (error) { return execution.failObject(container, error); }",
  ]) as Completion;
}

/** For `SharedWait`, which asks only where all the fields are wired scalars. It is left every case that needs a rule. */
export function generateProbe({ steps }: CompiledSelection, view: View | undefined): Probe {
  const code = new LinkedFunction();
  const [unsure, pending] = [code.link(UNSURE, "unsure"), code.link(Pending, "Pending")];
  for (const { definition, output } of steps) {
    if (definition === TypeNameMetaFieldDef) continue;
    const value = code.block.declare("const", "field", code.wireOf(view!, definition.name));
    code.block.add(`if (${value} instanceof ${pending}) { if ((wait ??= ${value}) !== ${value}) return ${unsure}; }`);
    if (output.isNonNull)
      code.block.add(`else if (typeof ${value} === "object" || ${value} === undefined) return ${unsure};`);
  }
  return code.finish("view", ["const { frame } = view;", "let wait;", ...code.block.lines, "return wait;"]) as Probe;
}

/** Code that tells whether `serialize` would give the value back as it is. */
const USUAL_TESTS = new Map<GraphQLLeafType, (value: string) => string>([
  [GraphQLString, (value) => `typeof ${value} === "string"`],
  [GraphQLID, (value) => `typeof ${value} === "string"`],
  [GraphQLInt, (value) => `typeof ${value} === "number" && (${value} | 0) === ${value}`],
  [GraphQLFloat, (value) => `Number.isFinite(${value})`],
  [GraphQLBoolean, (value) => `typeof ${value} === "boolean"`],
]);

class FieldWriter {
  constructor(
    private readonly code: LinkedFunction,
    private readonly view: View | undefined,
  ) {}

  /** Writes the statements of one field, and gives the code of its completed value. */
  write(step: FieldStep): string {
    const { code } = this;
    const { definition, output } = step;
    if (definition === TypeNameMetaFieldDef) return literal(step.parent.type.name);
    const value = code.block.declare("let", "field");
    const isInPlace = output.kind === "leaf" || (output.kind === "object" && !output.of.isTypeOf && !this.view);
    const plain = isInPlace ? this.plainFieldOf(step) : undefined;
    if (!plain) {
      code.block.add(this.byResolver(step, value));
      return value;
    }
    const { renamed } = plain;
    if (renamed) {
      // Data that a hand-written resolver gave has the schema's own names.
      const translation = code.block.once("execution.translationAt(path)", "translation");
      code.block.add(`if (${translation} !== ${code.link(renamed.translation, "translation")}) {`);
      code.block.add(`${this.byResolver(step, value)} } else`);
    }
    const read = (): string => (this.view ? this.readWire(step, plain, value) : this.readData(step, plain, value));
    const statements = (): string[] => [read(), this.casesOf(step, plain, value).join("\nelse ")];
    if (renamed) code.inBlock(statements);
    else for (const statement of statements()) code.block.add(statement);
    return value;
  }

  /** What the field's resolver does, if that is known and involves no arguments. */
  private plainFieldOf({ definition, resolve = defaultFieldResolver }: FieldStep): PlainField | undefined {
    if (definition.args.length > 0) return undefined;
    if (resolve === defaultFieldResolver) return this.view ? undefined : { readsData: true, fromData: (data) => data };
    const plain = plainFields.get(resolve);
    const upstream = plain?.renamed?.upstream;
    return this.view || (plain?.readsData && !(upstream && upstream.key in Object.prototype)) ? plain : undefined;
  }

  private readWire({ definition }: FieldStep, { renamed }: PlainField, value: string): string {
    return `${value} = ${this.code.wireOf(this.view!, definition.name, renamed?.upstream)};`;
  }

  private readData({ definition }: FieldStep, { renamed }: PlainField, value: string): string {
    const own = `${value} = source${member(definition.name, false)};`;
    const key = renamed?.upstream?.key;
    const read = key === undefined ? own : `if ((${value} = source${member(key, false)}) === undefined) ${own}`;
    return `try { ${read} } catch (error) { ${value} = new ${this.code.link(Thrown, "Thrown")}(error); }`;
  }

  /** An `if` statement for each kind of value that is completed in place, and then the statement for all others. */
  private casesOf(step: FieldStep, plain: PlainField, value: string): string[] {
    const { code } = this;
    const { output } = step;
    const cases = output.kind === "leaf" ? this.leafCases(output.of, plain, value) : [this.objectCase(step, value)];
    if (!step.output.isNonNull) {
      const isNull = `${value} === null${this.view ? ` || ${value} === undefined` : ""}`;
      const isMissing = `${value} === ${this.view ? code.link(ABSENT, "absent") : "undefined"}`;
      const watch = this.view?.fields ? undefined : plain.missingKeys;
      const isUnwatched = watch ? ` && ${code.link(watch, "missingKeys")}.looksLeft === 0` : "";
      cases.push(`if (${isNull} || (${isMissing}${isUnwatched})) ${value} = null;`);
    }
    const finish = this.view ? finishingWire(step, plain) : finishingData(step, plain);
    const call =
      finish && `${code.link(finish, "finish")}(execution, ${this.view ? "view" : "source"}, path, ${value})`;
    return [...cases, call ? this.completed(step, value, call) : this.byResolver(step, value)];
  }

  private leafCases(type: GraphQLLeafType, { renamed }: PlainField, value: string): string[] {
    const { code } = this;
    const cases: string[] = [];
    const [test, leaf] = [USUAL_TESTS.get(type), renamed?.leaf];
    if (isEnumType(type)) {
      const internal = leaf ? `${code.link(leaf, "fromUpstream")}(${value})` : value;
      cases.push(`if ((name = ${code.link(namesOf(type), "names")}.get(${internal})) !== undefined) ${value} = name;`);
    }
    if (test) cases.push(`if (${test(value)}) {}`);
    if (type === GraphQLID) cases.push(`if (Number.isInteger(${value})) ${value} = String(${value});`);
    return cases;
  }

  private objectCase(step: FieldStep, value: string): string {
    const { code } = this;
    const call = `execution.completeMember(${code.link(step, "step")}, ${code.link(step.output.of, "type")}, path, ${value})`;
    const test = `${code.link(isPlainObject, "isPlainObject")}(${value}) && !(${value} instanceof ${code.link(Thrown, "Thrown")})`;
    return `if (${test}) { ${this.completed(step, value, call)} }`;
  }

  private byResolver(step: FieldStep, value: string): string {
    const { code, view } = this;
    const linked = code.link(step, "step");
    if (view && isOnlyWire(step)) return this.completed(step, value, `execution.executeWire(${linked}, view, path)`);
    // All other resolvers of an object get the same source, which is made when the first of them needs it.
    const source = !view ? "source" : step.askBridge ? "view" : `source = ${code.link(asSource, "asSource")}(source)`;
    return this.completed(step, value, `execution.executeField(${linked}, ${source}, path)`);
  }

  private completed({ key }: FieldStep, value: string, call: string): string {
    const wait = this.code.link(Wait, "Wait");
    return `if ((${value} = ${call}) instanceof ${wait}) (container ??= new ${wait}()).add(${literal(key)}, ${value});`;
  }
}

/** Arguments must be coerced, since they may be refused, although no wire reads them. */
function isOnlyWire({ askWire, definition }: FieldStep): boolean {
  return askWire !== undefined && definition.args.length === 0;
}

/** The name of each internal value of an enum. */
function namesOf(type: GraphQLEnumType): Map<unknown, unknown> {
  const values = type.getValues().map(({ value }) => value as unknown);
  return new Map(
    values.filter((value) => value !== null && value !== undefined).map((value) => [value, type.serialize(value)]),
  );
}

type Finish<Source> = (execution: Execution, source: Source, path: ResultPath, value: unknown) => unknown;

/** `fromWire` would wait for a pending wire as a host needs it to, with `info` and a promise. */
function finishingWire(step: FieldStep, { fromWire }: PlainField): Finish<View> | undefined {
  if (!fromWire) return undefined;
  return (execution, view, path, outcome) =>
    outcome instanceof Pending
      ? execution.executeWire(step, view, path)
      : execution.executeField(step, view, path, (_, __, context, info) =>
          fromWire(outcome as Outcome, view, context, info),
        );
}

/** The property is not read again, since it may be a getter that loads something. A method is left to the resolver. */
function finishingData(step: FieldStep, { fromData }: PlainField): Finish<unknown> | undefined {
  if (!fromData) return undefined;
  return (execution, source, path, value) => {
    const resolve: Resolver = (_, __, context, info) => {
      if (value instanceof Thrown) throw value.error;
      return fromData(value, source, context, info);
    };
    return execution.executeField(step, source, path, typeof value === "function" ? undefined : resolve);
  };
}
