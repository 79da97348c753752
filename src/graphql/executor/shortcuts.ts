/**
 * The generated function of a selection. It takes the place of the resolvers that would only evaluate a wire or read a
 * property, and checks a scalar where it stands:
 *
 *     let name_1 = item_1.title;
 *     if (typeof name_1 !== "string" && name_1 !== null) name_1 = finish_1(execution, source, path, name_1);
 *     return { name: name_1 };
 *
 * Every other field, and every value that is not the usual one, goes to the functions that the resolvers use.
 * The code depends on what made the object, so there is a function for plain data, and one for each object of a bridge.
 */
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, GraphQLString, isEnumType } from "graphql";
import { defaultFieldResolver, TypeNameMetaFieldDef, type GraphQLLeafType } from "graphql";
import { LinkedFunction } from "../../engines/codegen/linked.js";
import { literal, objectLiteral, step as member } from "../../engines/codegen/literals.js";
import type { Resolver } from "../../fields/resolvers.js";
import type { View } from "../../runtime/output/view.js";
import type { Outcome } from "../../runtime/scheduler/halt.js";
import { plainFields, type PlainField } from "../resolvers/plain-fields.js";
import { ViewSource } from "../resolvers/source.js";
import type { Execution, Path } from "./execution.js";
import type { Selection, Step } from "./selections.js";
import { Container, Place, Thrown } from "./waiting.js";

type Shortcut = (execution: Execution, source: unknown, path: Path) => unknown;
type Finish = (execution: Execution, source: unknown, path: Path, value: unknown) => unknown;

const PLAIN_DATA = {};
/** Stands for every view whose keys depend on the data. */
const OPEN_VIEW = {};

export class Shortcuts {
  private readonly byShape = new WeakMap<object, Shortcut>();
  private latestShape: object | undefined = undefined;
  private latest: Shortcut | undefined = undefined;

  constructor(private readonly selection: Selection) {}

  /** `undefined` if the source is no object, or the operation has had all the code that it may. */
  for(source: unknown): Shortcut | undefined {
    if (typeof source !== "object" || source === null) return undefined;
    const view = ViewSource.viewOf(source);
    const shape = view ? (view.fields ?? OPEN_VIEW) : PLAIN_DATA;
    if (shape !== this.latestShape) {
      this.latest = this.byShape.get(shape) ?? this.generate(shape, view);
      this.latestShape = shape;
    }
    return this.latest;
  }

  private generate(shape: object, view: View | undefined): Shortcut | undefined {
    const { plan, steps } = this.selection;
    if (!plan.grow(steps.length)) return undefined;
    const shortcut = new Writer(view).write(steps);
    this.byShape.set(shape, shortcut);
    return shortcut;
  }
}

/** Code that tells whether `serialize` would give the value back as it is. */
const USUAL_TESTS = new Map<GraphQLLeafType, (value: string) => string>([
  [GraphQLString, (value) => `typeof ${value} === "string"`],
  [GraphQLID, (value) => `typeof ${value} === "string"`],
  [GraphQLInt, (value) => `typeof ${value} === "number" && (${value} | 0) === ${value}`],
  [GraphQLFloat, (value) => `Number.isFinite(${value})`],
  [GraphQLBoolean, (value) => `typeof ${value} === "boolean"`],
]);

/** Of a client's text, only the response keys get into the code, and they only by way of `literals.ts`. */
class Writer {
  private readonly code = new LinkedFunction();

  /** `view` is one of those that the function is for. Without one, it is for plain data. */
  constructor(private readonly view: View | undefined) {}

  write(steps: readonly Step[]): Shortcut {
    const { code, view } = this;
    const members = steps.map((step) => [step.key, this.valueOf(step)] as const);
    return code.finish("execution, source, path", [
      ...(view ? [`const view = ${code.link(viewOf, "viewOf")}(source), frame = view.frame;`] : []),
      "let container;",
      "try {",
      ...code.block.lines,
      `const result = ${objectLiteral(members)};`,
      "return container === undefined ? result : container.completing(result);",
      "} catch (error) { return execution.failObject(container, error); }",
    ]) as Shortcut;
  }

  /** Writes the statements of one field, and gives the code of its completed value. */
  private valueOf(step: Step): string {
    const { code, view } = this;
    const { definition, output } = step;
    if (definition === TypeNameMetaFieldDef) return literal(step.parent.type.name);
    const plain = plainFieldOf(step, view);
    const key = view ? plain?.wireKey : plain?.dataKey;
    const value = code.block.declare("let", "field");
    const complete = (call: string): string =>
      `if ((${value} = ${call}) instanceof ${code.link(Place, "Place")}) ` +
      `(container ??= new ${code.link(Container, "Container")}()).add(${literal(step.key)}, ${value});`;

    if (!plain || key === undefined || output.kind !== "leaf") {
      code.block.add(complete(`execution.executeField(${code.link(step, "step")}, source, path)`));
      return value;
    }
    if (view) code.block.add(`${value} = ${code.wireOf(view, key)};`);
    else {
      const thrown = `new ${code.link(Thrown, "Thrown")}(error)`;
      code.block.add(`try { ${value} = source${member(key, false)}; } catch (error) { ${value} = ${thrown}; }`);
    }
    const finish = code.link(view ? finishingWire(step, plain) : finishingData(step, plain), "finish");
    const cases = [
      ...this.usualCases(output.of, plain, value),
      ...(output.isNonNull ? [] : [`if (${value} === null || ${value} === undefined) ${value} = null;`]),
      complete(`${finish}(execution, source, path, ${value})`),
    ];
    code.block.add(cases.join("\nelse "));
    return value;
  }

  /** An `if` statement for each kind of value that is completed in place. */
  private usualCases(type: GraphQLLeafType, plain: PlainField, value: string): string[] {
    if (isEnumType(type)) {
      const table = new Map(type.getValues().map((known) => [known.value as unknown, type.serialize(known.value)]));
      for (const missing of [null, undefined]) table.delete(missing);
      const names = this.code.link(table, "names");
      return [`if (${names}.has(${value})) ${value} = ${names}.get(${value});`];
    }
    const test = USUAL_TESTS.get(type);
    if (!test) return [];
    const asText = type === GraphQLID ? [`if (Number.isInteger(${value})) ${value} = String(${value});`] : [];
    return [`if (${test(value)}) {}`, ...asText];
  }
}

const viewOf = (source: unknown): View | undefined => ViewSource.viewOf(source);

/** What the field's resolver does, if that is known and involves no arguments. */
function plainFieldOf({ definition, resolve = defaultFieldResolver }: Step, view?: View): PlainField | undefined {
  if (definition.args.length > 0) return undefined;
  if (resolve !== defaultFieldResolver) return plainFields.get(resolve);
  return view ? undefined : { dataKey: definition.name, fromData: (value) => value };
}

function finishingWire(step: Step, { fromWire }: PlainField): Finish {
  return (execution, source, path, outcome) => {
    const resolve: Resolver = (_, __, context, info) => fromWire!(outcome as Outcome, viewOf(source)!, context, info);
    return execution.executeField(step, source, path, resolve);
  };
}

/** The property is not read again, since it may be a getter that loads something. A method is left to the resolver. */
function finishingData(step: Step, { fromData }: PlainField): Finish {
  return (execution, source, path, value) => {
    const resolve: Resolver = (_, __, context, info) => {
      if (value instanceof Thrown) throw value.error;
      return fromData(value, context, info);
    };
    return execution.executeField(step, source, path, typeof value === "function" ? undefined : resolve);
  };
}
