/** The hosts' types are written out, as far as we use them, so that neither host need be installed. */
import { getOperationAST, GraphQLError, type DocumentNode, type ExecutionArgs, type GraphQLSchema } from "graphql";
import { isThenable } from "../../support/promises.js";
import { checkCoordinate, checkKeys, checkTable, kindOf } from "../guards/option-checks.js";
import { measure, type QueryToMeasure } from "./measure.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Each server has a context type of its own. */

/** Limits, or a function that chooses them for each operation. */
export type QueryLimitsSource = QueryLimits | ((context: any) => QueryLimits | PromiseLike<QueryLimits>);

type YogaHook = (event: {
  args: ExecutionArgs;
  setResultAndStopExecution: (result: { errors: GraphQLError[] }) => void;
}) => void | Promise<void>;

interface ApolloListener {
  didResolveOperation(requestContext: {
    schema: GraphQLSchema;
    document: DocumentNode;
    contextValue: unknown;
    request: Pick<ExecutionArgs, "operationName"> & { variables?: QueryToMeasure["variables"] };
  }): Promise<void>;
}

/**
 * A Yoga plugin that refuses an operation which is past a limit, before any resolver runs.
 *
 * @example
 * createYoga({ schema, plugins: [useQueryLimits({ maxDepth: 10, maxCost: 5000 })] });
 */
export function useQueryLimits(limits: QueryLimitsSource): { onExecute: YogaHook; onSubscribe: YogaHook } {
  if (typeof limits !== "function") checkLimits(limits);
  // Not a validation rule: those see no variables, and Yoga keeps their verdict for the next client.
  const hook: YogaHook = ({ args, setResultAndStopExecution }) => {
    const enforce = (chosen: QueryLimits): void => {
      const refusal = refusalOf(args, chosen);
      if (refusal) setResultAndStopExecution({ errors: [refusal] });
    };
    const chosen = typeof limits === "function" ? limits(args.contextValue) : limits;
    return isThenable(chosen) ? Promise.resolve(chosen).then(enforce) : enforce(chosen);
  };
  return { onExecute: hook, onSubscribe: hook };
}

/** `useQueryLimits` for Apollo Server. */
export function apolloQueryLimits(limits: QueryLimitsSource): { requestDidStart(): Promise<ApolloListener> } {
  if (typeof limits !== "function") checkLimits(limits);
  const listener: ApolloListener = {
    async didResolveOperation({ schema, document, contextValue, request: { operationName, variables } }) {
      const chosen = typeof limits === "function" ? await limits(contextValue) : limits;
      const refusal = refusalOf({ schema, document, contextValue, operationName, variableValues: variables }, chosen);
      if (refusal) throw refusal;
    },
  };
  return { requestDidStart: () => Promise.resolve(listener) };
}

const MEASURES = [
  { name: "maxDepth", figure: "depth", words: "depth" },
  { name: "maxListDepth", figure: "listDepth", words: "list depth" },
  { name: "maxAliases", figure: "aliases", words: "number of aliases" },
  { name: "maxCost", figure: "cost", words: "cost" },
] as const;

function refusalOf(args: ExecutionArgs, limits: QueryLimits): GraphQLError | undefined {
  const { schema, document, contextValue: context, variableValues: variables } = args;
  checkLimits(limits);
  checkFieldNames(limits, schema);
  // Apollo's gateway takes an empty name for none, and runs the only operation.
  const operation = getOperationAST(document, args.operationName || undefined);
  // The host says what is wrong, and runs nothing.
  if (!operation) return undefined;

  const figures = measure({ schema, document, operation, variables, context }, limits);
  if (limits.introspection === false && figures.introspects) {
    return refusal("Introspection is not allowed.", { name: "introspection" });
  }
  for (const { name, figure, words } of MEASURES) {
    const [actual, limit = Infinity] = [figures[figure], limits[name]];
    if (actual <= limit) continue;
    return refusal(`The operation's ${words} is ${actual}, and the limit is ${limit}.`, { name, actual, limit });
  }
  return undefined;
}

function refusal(message: string, details: object): GraphQLError {
  // The status of a query that fails validation. With `spec`, Yoga still answers 200 to a client that needs that.
  const http = { status: 400, spec: true };
  return new GraphQLError(message, { extensions: { code: "LIMIT_EXCEEDED", ...details, http } });
}

/** A limit that is left out doesn't apply. */
export interface QueryLimits {
  /** The most fields inside one another. `{ user { name } }` has 2. */
  maxDepth?: number;
  /** The most lists inside one another. */
  maxListDepth?: number;
  /** The most aliases. Those of a fragment count each time that it is spread. */
  maxAliases?: number;
  /** A field costs 1 and a tool call 10. A list multiplies by its `first`, `last` or `limit`, else by 10. */
  maxCost?: number;
  /** By `Type.field`, what a field costs in place of its 1 and its tool calls. The fields below it still count. */
  fieldCosts?: Record<string, number>;
  /** By `Type.field`, the length to assume for a list when the query gives none. */
  listSizes?: Record<string, number>;
  /** Default `true`. `false` refuses `__schema` and `__type`. */
  introspection?: boolean;
}

const MAXIMA = ["maxDepth", "maxListDepth", "maxAliases", "maxCost"] as const;
const TABLES = ["fieldCosts", "listSizes"] as const;

/** A limit that is misspelt or `NaN` would let everything through. */
function checkLimits(limits: QueryLimits): void {
  checkKeys(limits, [...MAXIMA, ...TABLES, "introspection"], "The query limits");
  for (const name of MAXIMA) if (limits[name] !== undefined) checkFigure(limits[name], name);
  for (const table of TABLES) {
    const figures = limits[table] ?? {};
    checkTable(figures, `The limit "${table}"`);
    for (const [coordinate, figure] of Object.entries(figures)) checkFigure(figure, `${table}: ${coordinate}`);
  }
  if (!["boolean", "undefined"].includes(typeof limits.introspection)) {
    throw new TypeError(`The limit "introspection" must be true or false, but is ${kindOf(limits.introspection)}.`);
  }
}

function checkFieldNames(limits: QueryLimits, schema: GraphQLSchema): void {
  for (const table of TABLES) {
    for (const coordinate of Object.keys(limits[table] ?? {})) checkCoordinate(schema, coordinate, table);
  }
}

function checkFigure(figure: unknown, name: string): void {
  if (typeof figure === "number" && figure >= 0) return;
  const given = typeof figure === "number" ? String(figure) : kindOf(figure);
  throw new TypeError(`The limit "${name}" must be a number that is 0 or more, but is ${given}.`);
}
