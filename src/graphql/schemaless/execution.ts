import { OperationTypeNode, type GraphQLError, type GraphQLResolveInfo } from "graphql";
import { placeOf } from "../errors.js";
import { toReport } from "../resolvers/refusals.js";
import type { Request } from "../operation/requests.js";
import type { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import { LazyList, WHOLE } from "../../runtime/output/view.js";
import { Failure, Signal } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import { Bridges } from "./bridges.js";
import { detailedError, queryError, type QueryErrorCode } from "./errors.js";
import { memberOf, typeNameOf } from "./members.js";
import type { Operation } from "./operation.js";
import { Selection, type SelectedField } from "./selection.js";
import { objectOf } from "./values.js";

type Path = GraphQLResolveInfo["path"];

/** Walks one operation's selections over what the bridges give. Every field is nullable, so an error nulls no parent. */
export class Execution {
  readonly errors: GraphQLError[] = [];
  private readonly bridges: Bridges;

  constructor(
    private readonly operation: Operation,
    private readonly request: Request,
  ) {
    this.bridges = new Bridges(request.wiring);
  }

  async run(): Promise<object> {
    const { definition } = this.operation;
    const isMutation = definition.operation === OperationTypeNode.MUTATION;
    const fields = new Selection([definition], this.operation, this.bridges).fieldsFor(undefined);
    const values: Promise<unknown>[] = [];
    for (const field of fields) {
      values.push(this.executeRootField(isMutation ? "Mutation" : "Query", field));
      if (isMutation) await values.at(-1);
    }
    return responseOf(fields, await Promise.all(values));
  }

  private async executeRootField(typeName: string, field: SelectedField): Promise<unknown> {
    const path = pathTo(undefined, field.responseKey);
    if (field.name === "__typename") return this.executeField(field, path, { __typename: typeName }, undefined);
    const bridge = this.bridges.findRoot(typeName, field.name);
    if (bridge) return this.executeField(field, path, undefined, bridge);
    return this.refuse("BRIDGE_NOT_FOUND", this.bridges.explainAbsence(typeName, field.name), field, path);
  }

  private async executeField(
    field: SelectedField,
    path: Path,
    parent: object | undefined,
    bridge: LazyBridge | undefined,
  ): Promise<unknown> {
    const { name, responseKey, nodes, selection, isAmbiguous } = field;
    if (isAmbiguous) {
      const message = `"${responseKey}" is selected with different fields or arguments. Give each its own alias.`;
      return this.refuse("GRAPHQL_VALIDATION_FAILED", message, field, path);
    }
    const demand = selection ?? WHOLE;
    if (!bridge) return this.completeValue(field, path, () => memberOf(parent!, name, demand));

    const { definition, variables } = this.operation;
    const environment = this.request.environmentOf({ operation: definition, path });
    const frame = bridge.start(environment, objectOf(nodes[0]!.arguments ?? [], variables), parent, path);
    const isMutation = definition.operation === OperationTypeNode.MUTATION && !path.prev;
    const isUnread = isMutation && selection !== undefined && bridge.isUnreadBy(selection);
    return this.completeValue(field, path, () =>
      isUnread ? bridge.completeResult(frame) : bridge.result(frame, demand),
    );
  }

  private async completeValue(field: SelectedField, path: Path, attempt: () => unknown): Promise<unknown> {
    const value = await outcomeOf(attempt);
    if (value instanceof Failure) return this.fail(value, field, path);
    if (value === null || value === undefined || value instanceof Signal) return null;
    if (!field.selection) return value;

    const items: unknown = value instanceof LazyList ? value.items : value;
    if (Array.isArray(items)) {
      const complete = (item: unknown, index: number): Promise<unknown> =>
        this.completeValue(field, pathTo(path, index), () => item);
      return Promise.all(Array.from(items, complete));
    }
    if (typeof value === "object") return this.completeObject(field, field.selection, path, value);
    const message = `"${field.name}" gave a ${typeof value}, which has no fields to select.`;
    return this.refuse("GRAPHQL_VALIDATION_FAILED", message, field, path);
  }

  private async completeObject(
    owner: SelectedField,
    selection: Selection,
    path: Path,
    object: object,
  ): Promise<unknown> {
    const typeName = selection.dependsOnType ? await outcomeOf(() => typeNameOf(object)) : undefined;
    if (typeName instanceof Failure) return this.fail(typeName, owner, path);
    const fields = selection.fieldsFor(typeName);
    const values = fields.map((field) => {
      const place = pathTo(path, field.responseKey);
      if (typeName === undefined && this.bridges.isNestedField(field.name))
        return this.executeUntyped(field, place, object);
      return this.executeField(field, place, object, this.bridges.find(typeName, field.name));
    });
    return responseOf(fields, await Promise.all(values));
  }

  /** Some type has a bridge for this field, but nothing tells this object's type. A plain null would hide that. */
  private async executeUntyped(field: SelectedField, path: Path, object: object): Promise<unknown> {
    const member = await outcomeOf(() => memberOf(object, field.name, field.selection ?? WHOLE));
    if (member !== undefined && !(member instanceof Signal)) return this.executeField(field, path, object, undefined);
    return this.refuse("BRIDGE_NOT_FOUND", this.bridges.explainMissingType(field.name), field, path);
  }

  private fail(failure: Failure, field: SelectedField, path: Path): null {
    const reported = toReport(failure, this.request.tally, true);
    const error = reported?.toError(this.request.wiring.document);
    if (error) this.errors.push(detailedError(error, placeOf({ fieldNodes: field.nodes, path })));
    return null;
  }

  private refuse(code: QueryErrorCode, message: string, field: SelectedField, path: Path): null {
    this.errors.push(queryError(code, message, placeOf({ fieldNodes: field.nodes, path })));
    return null;
  }
}

/** What `attempt` gives in the end. As under a schema, a promise that a tool left inside its result is awaited. */
async function outcomeOf<Outcome>(attempt: () => Outcome | Pending): Promise<Outcome | Failure> {
  try {
    const outcome = attempt();
    return await (outcome instanceof Pending ? toPromise(outcome, attempt) : outcome);
  } catch (thrown) {
    return Failure.of(thrown);
  }
}

/** Not by assignment: a response key may be `__proto__`. */
function responseOf(fields: readonly SelectedField[], values: readonly unknown[]): object {
  return Object.fromEntries(fields.map(({ responseKey }, position) => [responseKey, values[position]]));
}

function pathTo(prev: Path | undefined, key: Path["key"]): Path {
  return { prev, key, typename: undefined };
}
