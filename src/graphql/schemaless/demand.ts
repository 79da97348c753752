import { Kind, print, visit, type FieldNode, type SelectionSetNode } from "graphql";
import type { Named, NamedKey } from "../../plan/output/reads-wire.js";
import { WHOLE, View, type Demand, type DemandedField } from "../../runtime/output/view.js";
import { Failure } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { entryOf } from "../../support/collections.js";
import { isProtectedKey } from "../../support/keys.js";
import { collectFields, type QueryScope } from "../operation/collect-fields.js";
import { wholeParts } from "../operation/demand.js";
import type { BridgeFinder } from "./bridges.js";

/** All the nodes that ask for one key of the response. */
export interface SelectedField {
  responseKey: string;
  name: string;
  nodes: readonly FieldNode[];
  /** Absent if the whole value is wanted. */
  selection: SchemalessDemand | undefined;
  /** Whether the nodes disagree on the field or on its arguments. */
  isAmbiguous: boolean;
}

/** What a query reads of an object. */
export class SchemalessDemand implements Demand, Named {
  private readonly byType = new Map<string | undefined, readonly SelectedField[]>();
  private isTyped: boolean | undefined = undefined;

  constructor(
    private readonly parents: readonly { selectionSet?: SelectionSetNode }[],
    private readonly scope: QueryScope,
    private readonly bridges: BridgeFinder,
  ) {}

  /** Whether an object's `__typename` makes a difference. If not it is left alone, since it may cost a call. */
  get dependsOnType(): boolean {
    return (this.isTyped ??= this.hasTypeCondition() || this.fieldsFor(undefined).some(this.mayBeBridged));
  }

  /** For an object of no known type, every fragment applies. */
  fieldsFor(typeName: string | undefined): readonly SelectedField[] {
    return entryOf(this.byType, typeName, () => {
      const appliesTo = (condition: string): boolean => typeName === undefined || condition === typeName;
      const { fields } = collectFields(this.parents, this.scope, appliesTo);
      return [...fields].map(([key, nodes]) => this.describe(key, nodes));
    });
  }

  demandedOf(view: View): readonly DemandedField[] | Pending {
    const found = this.dependsOnType ? typeNameOf(view) : undefined;
    if (found instanceof Pending) return found;
    if (typeof found === "object") return [{ key: "__typename", demand: WHOLE }];
    return this.fieldsFor(found).flatMap(({ name, selection }) => {
      const parentKeys = this.bridges.find(found, name)?.plan.parentKeys;
      if (!parentKeys) return { key: name, demand: selection ?? WHOLE };
      return wholeParts(parentKeys) ?? wholeParts(view.keys())!;
    });
  }

  namedKeys(): readonly NamedKey[] {
    return this.fieldsFor(undefined)
      .filter(({ name }) => name !== "__typename")
      .map(({ name, selection }) => ({ key: name, inner: selection }));
  }

  private readonly mayBeBridged = ({ name }: SelectedField): boolean => this.bridges.isNestedField(name);

  private hasTypeCondition(): boolean {
    let found = false;
    collectFields(this.parents, this.scope, () => (found = true));
    return found;
  }

  private describe(responseKey: string, nodes: readonly FieldNode[]): SelectedField {
    const isWhole = nodes.some(({ selectionSet }) => !selectionSet);
    return {
      responseKey,
      name: nodes[0]!.name.value,
      nodes,
      selection: isWhole ? undefined : new SchemalessDemand(nodes, this.scope, this.bridges),
      isAmbiguous: nodes.length > 1 && new Set(nodes.map(signatureOf)).size > 1,
    };
  }
}

/** A field with its arguments, the same text in whatever order they and the keys inside them are written. */
function signatureOf({ name, arguments: given = [] }: FieldNode): string {
  const sorted = <Node extends { name: { value: string } }>(nodes: readonly Node[]): Node[] =>
    nodes.toSorted((a, b) => a.name.value.localeCompare(b.name.value));
  const field: FieldNode = { kind: Kind.FIELD, name, arguments: sorted(given) };
  return print(visit(field, { ObjectValue: { leave: (node) => ({ ...node, fields: sorted(node.fields) }) } }));
}

/** Reads a view or plain data. A class's getters count, but no method, nor what all objects inherit. */
export function memberOf(object: object, key: string, demand: Demand): unknown {
  if (object instanceof View) return object.get(key, demand);
  if (!Object.hasOwn(object, key) && isProtectedKey(key)) return undefined;
  try {
    const value: unknown = Reflect.get(object, key);
    return typeof value === "function" ? undefined : value;
  } catch (thrown) {
    return Failure.of(thrown);
  }
}

export function typeNameOf(object: object): string | undefined | Pending | Failure {
  const name = memberOf(object, "__typename", WHOLE);
  if (typeof name === "string" || name instanceof Pending) return name;
  if (!(name instanceof Failure)) return undefined;
  // If `... <- api` failed, every key that is not wired reads as that failure. The wired ones must still be answered.
  return object instanceof View && !object.keys().includes("__typename") ? undefined : name;
}
