/**
 * Follows the bridges' values down the GraphQL schema, as a query for everything would. That finds the fields which
 * are passed through, tells each nested bridge what its `parent` is, and shows which fields a fault would break.
 */
import { getNullableType, isAbstractType, isCompositeType, isEnumType, isInterfaceType, isListType } from "graphql";
import type { GraphQLCompositeType, GraphQLNullableType, GraphQLObjectType, GraphQLType } from "graphql";
import { rootTypesOf } from "../../fields/guards.js";
import { isHandWritten } from "../../fields/resolvers.js";
import type { Bridge } from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import { argumentsOf } from "../facts/argument-types.js";
import { reach } from "../facts/graph.js";
import type { SchemaField, Member } from "../facts/schema.js";
import type { ApiFault, ApiFaults, ReplyReader } from "./faults.js";
import { fitOf, valuesOutside } from "./fitting.js";
import { ReplyUse, type Flow } from "./flow.js";
import { describeKinds, shapesOf } from "./schemas.js";
import { ANYTHING, faultsWithin, formsOf, inputOf, isNamedIn, itemsOf, memberOf, valueOf } from "./values.js";
import type { Form, ReplyValue } from "./values.js";

/** A bridge's whole result, or one kind of object within results. */
interface Holder {
  bridge?: Bridge;
  above: Set<Holder>;
}

export class FieldWalk {
  /** For each fault, the fields that it reaches and what holds them. */
  private readonly reached = new Map<ApiFault, { fields: Set<string>; holders: Set<Holder> }>();
  private readonly objects = new Map<string, Holder>();
  private readonly runs = new Map<Bridge, Set<string>>();
  private readonly readers = new Map<SchemaField, ReplyReader>();
  private readonly ids = new Map<object, number>();
  /** A queue, since a schema may be of any depth. */
  private readonly work: (() => void)[] = [];

  constructor(
    private readonly context: CheckContext,
    private readonly flow: Flow,
    private readonly faults: ApiFaults,
  ) {
    const { schema, library } = context;
    for (const root of schema ? rootTypesOf(schema.schema) : []) this.visit(ANYTHING, root, { above: new Set() });
    this.finishWork();
    for (const bridge of library.bridges.values()) if (!this.runs.has(bridge)) this.run(bridge, ANYTHING);
    this.finishWork();
  }

  /** Each fault, with the fields that it would break and the bridges beneath which it would. */
  *breakages(): Iterable<{ fault: ApiFault; fields: string[]; bridges: string[] }> {
    for (const [fault, { fields, holders }] of this.reached) {
      const bridges = [...reach(holders, ({ above }) => above)].flatMap(({ bridge }) => (bridge ? nameOf(bridge) : []));
      yield { fault, fields: [...fields], bridges: [...new Set(bridges)] };
    }
  }

  private finishWork(): void {
    for (const step of this.work) step();
    this.work.length = 0;
  }

  private note(faults: readonly ApiFault[], holder: Holder, field?: string): void {
    for (const fault of faults) {
      const { fields, holders } = entryOf(this.reached, fault, () => ({
        fields: new Set<string>(),
        holders: new Set<Holder>(),
      }));
      holders.add(holder);
      if (field !== undefined) fields.add(field);
    }
  }

  private run(bridge: Bridge, parent: ReplyValue): void {
    const { schema, wiring } = this.context;
    const readsParent = [...reach([bridge], (block) => wiring.bodiesUsedBy(block) as Bridge[])].some((block) =>
      wiring.handlesOf(block).some(({ meaning }) => meaning?.kind === "parent"),
    );
    // By their makers, or a bridge that builds its own parent's type would be run without end.
    const key = readsParent ? this.keyOf(parent, (form) => ("maker" in form ? form.maker : form)) : "";
    const runs = entryOf(this.runs, bridge, () => new Set<string>());
    if (runs.has(key)) return;
    runs.add(key);

    const field = schema?.fieldOf(bridge);
    const use = new ReplyUse(field ? inputOf(argumentsOf(bridge, schema!), schema!) : ANYTHING, parent);
    const result = this.flow.valueOf(wiring.plan.results.get(bridge)!, use);
    const holder: Holder = { bridge, above: new Set() };
    this.note(faultsWithin(result), holder);
    if (field) this.fill(result, field.type, nameOf(bridge), holder, field.type);
  }

  private fill(value: ReplyValue, given: GraphQLType, field: string, holder: Holder, whole: GraphQLType): void {
    const type = getNullableType(given);
    const misfit = this.misfitOf(value, type, `${field}: ${String(whole)}`);
    const hasParts = isListType(type) || isCompositeType(type);
    this.note([...(hasParts ? value.faults : faultsWithin(value)), ...(misfit ? [misfit] : [])], holder, field);
    if (misfit) return;
    if (isListType(type)) this.fill(itemsOf(value), type.ofType, field, holder, whole);
    else if (isCompositeType(type)) this.visit(valueOf(...value.forms), type, holder);
  }

  private misfitOf(value: ReplyValue, type: GraphQLNullableType, field: string): ApiFault | undefined {
    const replies = formsOf(value, "reply");
    const schemas = replies.map(({ schema }) => schema);
    const shapes = schemas.flatMap(shapesOf).filter(({ kind }) => kind !== "choice");
    const fits = shapes.map((shape) => fitOf(shape, type, this.context.schema!));
    if (fits.length === 0 || fits.includes("all")) return undefined;
    const [shape, other] = shapes;
    // The options of a choice may be meant for different types of a union, each with an enum of its own.
    if (isEnumType(type) && other && shapes.some(({ kind }) => kind === "scalar")) return undefined;
    const outside =
      isEnumType(type) && shape!.kind === "scalar" ? valuesOutside(shape!, type, this.context.schema!) : [];
    const given = outside.length > 0 ? outside.map((one) => JSON.stringify(one)).join(" or ") : describeKinds(schemas);
    const isPartial = fits.includes("some");
    const { origin } = replies[0]!;
    const verb = isPartial && outside.length === 0 ? "may not" : "can't";
    const cause = `The reply of ${origin.label} gives ${given}, which ${verb} fill "${field}".`;
    return this.faults.add({ code: "wrong-reply-type", node: origin.node, cause, isPartial });
  }

  private visit(value: ReplyValue, type: GraphQLCompositeType, above: Holder): void {
    if (value.forms.length === 0) return;
    const holder = entryOf(this.objects, `${type.name} ${this.keyOf(value, (form) => form)}`, () => {
      const made: Holder = { above: new Set() };
      this.work.push(() => this.fillFields(value, type, made));
      return made;
    });
    holder.above.add(above);
  }

  private fillFields(value: ReplyValue, type: GraphQLCompositeType, holder: Holder): void {
    const schema = this.context.schema!;
    const typeBridge = schema.typeBridgeOf(type);
    if (typeBridge) this.run(typeBridge, value);
    const owners = schema.objectTypesOf(type);
    // A reply that is always a cat may fill a union of cats and dogs, and then lacks a dog's fields with good reason.
    const options = formsOf(value, "reply").flatMap((form) =>
      shapesOf(form.schema).filter(({ kind }) => kind === "object"),
    );
    const mayBeAny = !isAbstractType(type) || owners.length === 1 || options.length >= owners.length;
    const isShared = (field: SchemaField): boolean => isInterfaceType(type) && field.name in type.getFields();
    for (const owner of owners) {
      for (const field of Object.values(owner.getFields())) {
        const isSure = mayBeAny || isShared(field) || isNamedIn(value, field.name);
        this.fillField(isSure ? value : ANYTHING, { owner, field }, holder);
      }
    }
  }

  private fillField(source: ReplyValue, member: Member & { owner: GraphQLObjectType }, holder: Holder): void {
    const schema = this.context.schema!;
    const { owner, field } = member;
    const bridge = schema.bridgeOf(member);
    if (bridge) return this.run(bridge, source);
    const isExternal = field.astNode?.directives?.some(({ name }) => name.value === "external");
    const key = schema.keyOf(member);
    // A wire to the field's own name comes first. Without one, that name is only tried after the upstream's.
    const hasOwnName = (): boolean =>
      isNamedIn(source, field.name) ||
      (memberOf(source, key).forms.length === 0 && memberOf(source, field.name).forms.length > 0);
    const reader = entryOf(this.readers, field, () => ({}));
    const value =
      isHandWritten(field.resolve) || isExternal
        ? ANYTHING
        : this.faults.read(source, [key !== field.name && hasOwnName() ? field.name : key], undefined, reader);
    this.fill(value, field.type, `${owner.name}.${field.name}`, holder, field.type);
  }

  /** Replies count as the same if their schemas are, so that a type which many operations give is walked once. */
  private keyOf({ forms }: ReplyValue, identityOf: (form: Form) => object): string {
    const identities = forms.map((form) => (form.kind === "reply" ? form.schema : identityOf(form)));
    return [...new Set(identities.map((identity) => entryOf(this.ids, identity, () => this.ids.size)))].sort().join();
  }
}
