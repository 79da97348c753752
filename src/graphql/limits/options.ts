import type { GraphQLSchema } from "graphql";
import { checkCoordinate, checkKeys, checkTable, kindOf } from "../guards/option-checks.js";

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
export function checkLimits(limits: QueryLimits): void {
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

export function checkFieldNames(limits: QueryLimits, schema: GraphQLSchema): void {
  for (const table of TABLES) {
    for (const coordinate of Object.keys(limits[table] ?? {})) checkCoordinate(schema, coordinate, table);
  }
}

function checkFigure(figure: unknown, name: string): void {
  if (typeof figure === "number" && figure >= 0) return;
  const given = typeof figure === "number" ? String(figure) : kindOf(figure);
  throw new TypeError(`The limit "${name}" must be a number that is 0 or more, but is ${given}.`);
}
