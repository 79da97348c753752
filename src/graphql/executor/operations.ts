/** Decides which requests run on our executor, and keeps the plans of their operations. */
import { getOperationAST, getVariableValues, Kind, OperationTypeNode, validateSchema, visit } from "graphql";
import type { DocumentNode, ExecutionArgs, GraphQLSchema, OperationDefinitionNode } from "graphql";
import { LRUCache } from "lru-cache";
import { entryOf } from "../../support/collections.js";
import { fragmentsOf, type Variables } from "../operation/collect-fields.js";
import { Execution } from "./execution.js";
import { IS_GRAPHQL_17, type Habits } from "./hosts.js";
import { OperationPlan } from "./selections.js";

/** For each schema. */
const MAX_PLANS = 500;
/** Compiling costs as much as several requests, so an operation is compiled at the third request that finds no plan. */
const MISSES_TO_COMPILE = 3;

const HOST_DIRECTIVES = new Set(["defer", "stream", "experimental_disableErrorPropagation"]);

interface KnownDocument {
  /** Its requests that found no plan, since one was last made for it. */
  misses: number;
  /** By name. `null` for one that is left to the host. Absent until the document is worth reading. */
  operations: Map<string | undefined, KnownOperation | null> | undefined;
}

interface KnownOperation {
  node: OperationDefinitionNode;
  /** Tells its plans from those of other operations. */
  id: string;
  /** The variables that `@skip` and `@include` read. */
  conditions: readonly string[];
}

/** The operations of one schema. */
export class Operations {
  private readonly documents = new WeakMap<DocumentNode, KnownDocument>();
  private readonly plans = new LRUCache<string, OperationPlan>({ max: MAX_PLANS });
  private count = 0;

  /** `atFirstSight` is how many operations are compiled without waiting for them to come again. */
  constructor(
    private readonly schema: GraphQLSchema,
    private readonly habits: Habits,
    private atFirstSight: number,
  ) {}

  /** `undefined` if the host is to execute the request. That includes every request that is refused as a whole. */
  executionOf(args: ExecutionArgs): Execution | undefined {
    const { document, variableValues } = args;
    if (needsHost(args)) return undefined;
    const known = entryOf(this.documents, document, unknownDocument);
    if (!known.operations && !this.isDue(known)) return missed(known);
    const operation = this.operationOf(known, document, args.operationName ?? undefined);
    if (!operation) return undefined;

    const variables = variablesOf(this.schema, operation.node, variableValues ?? undefined);
    if (!variables) return undefined;
    const values = IS_GRAPHQL_17 ? (variables.coerced as Variables) : variables;
    const plan = this.planOf(known, operation, document, values);
    return plan && new Execution(plan, this.habits, args, variables);
  }

  private isDue({ misses }: KnownDocument): boolean {
    return this.atFirstSight > 0 || misses + 1 >= MISSES_TO_COMPILE;
  }

  private operationOf(known: KnownDocument, document: DocumentNode, name?: string): KnownOperation | null {
    const operations = (known.operations ??= new Map<string | undefined, KnownOperation | null>());
    const kept = operations.get(name);
    if (kept !== undefined) return kept;
    const node = getOperationAST(document, name);
    // Not kept, since a client can send any number of names that the document lacks.
    if (!node) return null;
    const isOurs =
      node.operation !== OperationTypeNode.SUBSCRIPTION &&
      this.schema.getRootType(node.operation) &&
      validateSchema(this.schema).length === 0;
    const conditions = isOurs ? conditionsIn(document, node) : undefined;
    const operation = conditions ? { node, id: `${++this.count}:`, conditions } : null;
    operations.set(name, operation);
    return operation;
  }

  private planOf(
    known: KnownDocument,
    { node, id, conditions }: KnownOperation,
    document: DocumentNode,
    variables: Variables,
  ): OperationPlan | undefined {
    let key = id;
    for (const name of conditions) {
      if (typeof variables[name] !== "boolean") return undefined;
      key += variables[name] ? "1" : "0";
    }
    const kept = this.plans.get(key);
    if (kept?.isCurrent()) return kept;
    if (!this.isDue(known)) return missed(known);
    known.misses = 0;
    this.atFirstSight--;

    // Only the conditions, since the plan outlives the request and its other variables may be secret.
    const scope = {
      fragments: fragmentsOf(document),
      variables: Object.fromEntries(conditions.map((name) => [name, variables[name]])),
    };
    const leaveToHost = (): void => {
      this.plans.delete(key);
      for (const [name, other] of known.operations!) if (other?.node === node) known.operations!.set(name, null);
    };
    const plan = new OperationPlan(this.schema, node, scope, leaveToHost);
    if (!plan.isTooLarge) this.plans.set(key, plan);
    return plan;
  }
}

function missed(known: KnownDocument): undefined {
  known.misses++;
}

const unknownDocument = (): KnownDocument => ({ misses: 0, operations: undefined });

/** `info.variableValues`, or `undefined` if one is not valid. On graphql 17 it has the values beside their sources. */
function variablesOf(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
  given: Variables = {},
): Variables | undefined {
  if (variableDefinitions.length === 0 && !IS_GRAPHQL_17) return {};
  const result = getVariableValues(schema, variableDefinitions, given, { maxErrors: 1 });
  return IS_GRAPHQL_17 ? (result as { variableValues?: Variables }).variableValues : result.coerced;
}

/** Whether an argument is malformed, or asks for something that only the host's executor does. */
function needsHost(args: ExecutionArgs): boolean {
  const { fieldResolver, typeResolver, signal, abortSignal, hooks, schemaCoordinateInErrors } = args as ExecutionArgs &
    Record<string, unknown>;
  if (fieldResolver ?? typeResolver ?? signal ?? abortSignal ?? hooks ?? schemaCoordinateInErrors) return true;
  return Object(args.document) !== args.document || typeof (args.variableValues ?? {}) !== "object";
}

/** The variables that decide what an operation selects, or `undefined` if it uses what only the host can do. */
function conditionsIn(document: DocumentNode, operation: OperationDefinitionNode): string[] | undefined {
  const read = new Set<string>();
  const unsupported: unknown[] = [];
  visit(document, {
    Directive(node) {
      const name = node.name.value;
      if (HOST_DIRECTIVES.has(name)) unsupported.push(node);
      if (name !== "skip" && name !== "include") return;
      const condition = node.arguments?.find((argument) => argument.name.value === "if")?.value;
      if (condition?.kind === Kind.VARIABLE) read.add(condition.name.value);
      else if (condition?.kind !== Kind.BOOLEAN) unsupported.push(node);
    },
    FragmentDefinition(node) {
      // A fragment's own variables, which graphql 17 has as an experiment.
      if ((node as { variableDefinitions?: readonly unknown[] }).variableDefinitions?.length) unsupported.push(node);
    },
  });
  const declared = (operation.variableDefinitions ?? []).map(({ variable }) => variable.name.value);
  return unsupported.length > 0 ? undefined : declared.filter((name) => read.has(name));
}
