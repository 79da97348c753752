import { Kind, print, visit, type FieldNode, type SelectionSetNode } from "graphql";
import { collectFields, type QueryScope } from "../operation/collect-fields.js";
import { wholeParts } from "../operation/selection.js";
import type { Named, NamedKey } from "../../plan/output/reads-wire.js";
import { WHOLE, type Demand, type DemandedField, type View } from "../../runtime/output/view.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { entryOf } from "../../support/collections.js";
import type { Bridges } from "./bridges.js";
import { typeNameOf } from "./members.js";

/** All the nodes that ask for one key of the response. */
export interface SelectedField {
  responseKey: string;
  name: string;
  nodes: readonly FieldNode[];
  /** Absent if the whole value is wanted. */
  selection: Selection | undefined;
  /** Whether the nodes disagree on the field or on its arguments. */
  isAmbiguous: boolean;
}

/** What a query reads of an object. */
export class Selection implements Demand, Named {
  private readonly byType = new Map<string | undefined, readonly SelectedField[]>();
  private isTyped: boolean | undefined = undefined;

  constructor(
    private readonly parents: readonly { selectionSet?: SelectionSetNode }[],
    private readonly scope: QueryScope,
    private readonly bridges: Bridges,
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
      selection: isWhole ? undefined : new Selection(nodes, this.scope, this.bridges),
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
