import { OperationTypeNode, type GraphQLError, type ResponsePath } from "graphql";
import type { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import type { DocumentLike } from "../../language/ast.js";
import type { ToolTrace } from "../../runtime/calls/tool.js";
import { LazyList, WHOLE } from "../../runtime/output/view.js";
import { Failure, Signal } from "../../runtime/scheduler/halt.js";
import { Pending, toPromise } from "../../runtime/scheduler/pending.js";
import type { SessionOptions } from "../../runtime/session.js";
import { placeOf, toGraphQLError } from "../errors.js";
import { BridgeRequest, collectTraces } from "../operation/requests.js";
import { Wiring } from "../operation/wiring.js";
import type { BridgeOptions } from "../options.js";
import { failureToReport } from "../resolvers/refusals.js";
import { BridgeFinder } from "./bridges.js";
import { readOperation, queryError, objectOf } from "./operation.js";
import type { QueryText, QueryErrorCode, ParsedOperation } from "./operation.js";
import { memberOf, typeNameOf, SchemalessDemand, type SelectedField } from "./demand.js";

export interface ExecuteQueryOptions
  extends QueryText, SessionOptions, Pick<BridgeOptions, "tools" | "partialSuccess" | "maxToolCalls"> {
  document: DocumentLike;
  /** What `with context` reads. */
  context?: object;
  signal?: AbortSignal;
}

export interface ExecuteQueryResult<Data = Record<string, unknown>> {
  /** Absent if the query was refused, in which case nothing ran. */
  data?: Data;
  /** Absent if there are none. Their messages are the detailed ones, meant for the owner of the wiring. */
  errors?: GraphQLError[];
  /** Absent unless the option `trace` is on. */
  traces?: ToolTrace[];
}

/**
 * Runs GraphQL text against a document's bridges, with no schema. Only what the query selects is fetched.
 *
 * @example
 * const { data, errors } = await executeQuery({ document, query: `{ book(isbn: "1") { title } }`, tools });
 */
export async function executeQuery<Data = Record<string, unknown>>(
  options: ExecuteQueryOptions,
): Promise<ExecuteQueryResult<Data>> {
  const { document, context, signal, trace = "off" } = options;
  const wiring = new Wiring(document, options);
  const operation = readOperation(options);
  if (Array.isArray(operation)) return { errors: operation };

  const request = new BridgeRequest(operation, wiring, context, { ...options, signalMapper: () => signal });
  const execution = new Execution(operation, request);
  const result: ExecuteQueryResult<Data> = { data: (await execution.run()) as Data };
  if (execution.errors.length > 0) result.errors = execution.errors;
  if (trace !== "off") result.traces = collectTraces(operation, context);
  return result;
}

/** Executes one operation. With no schema every field is nullable, so an error never nulls a parent. */
class Execution {
  readonly errors: GraphQLError[] = [];
  private readonly bridges: BridgeFinder;

  constructor(
    private readonly operation: ParsedOperation,
    private readonly request: BridgeRequest<Wiring>,
  ) {
    this.bridges = new BridgeFinder(request.wiring);
  }

  async run(): Promise<object> {
    const { definition } = this.operation;
    const isMutation = definition.operation === OperationTypeNode.MUTATION;
    const fields = new SchemalessDemand([definition], this.operation, this.bridges).fieldsFor(undefined);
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
    path: ResponsePath,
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

  private async completeValue(field: SelectedField, path: ResponsePath, attempt: () => unknown): Promise<unknown> {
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
    selection: SchemalessDemand,
    path: ResponsePath,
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
  private async executeUntyped(field: SelectedField, path: ResponsePath, object: object): Promise<unknown> {
    const member = await outcomeOf(() => memberOf(object, field.name, field.selection ?? WHOLE));
    if (member !== undefined && !(member instanceof Signal)) return this.executeField(field, path, object, undefined);
    return this.refuse("BRIDGE_NOT_FOUND", this.bridges.explainMissingType(field.name), field, path);
  }

  private fail(failure: Failure, field: SelectedField, path: ResponsePath): null {
    const reported = failureToReport(failure, this.request.tally, true);
    const error = reported?.toError(this.request.wiring.document);
    if (!error) return null;
    // The error that a server would send, with the run's own message: whoever calls `executeQuery` owns the wiring.
    const forClients = toGraphQLError(error, placeOf({ fieldNodes: field.nodes, path }));
    this.errors.push(Object.assign(forClients, { message: error.message }));
    return null;
  }

  private refuse(code: QueryErrorCode, message: string, field: SelectedField, path: ResponsePath): null {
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

function pathTo(prev: ResponsePath | undefined, key: ResponsePath["key"]): ResponsePath {
  return { prev, key, typename: undefined };
}
