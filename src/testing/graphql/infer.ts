/** A schema that is just wide enough for one scenario's result. */
import { GraphQLList, GraphQLObjectType, GraphQLScalarType, GraphQLSchema } from "graphql";
import type { GraphQLField, GraphQLFieldConfig, GraphQLOutputType } from "graphql";
import { memberOf } from "../compare.js";
import type { Samples } from "./samples.js";

/** The one root field. The bridge is put there, since its own name need not be one that GraphQL allows. */
export const INFERRED_ROOT = { type: "_Scenario", field: "result" };

/** Starts the name of a field whose key cannot be its name. The key follows, in hexadecimal. */
const ESCAPE = "_key_";

/**
 * A field that demands every key of its object. A `catch` sees failures only in what is demanded, and the keys that
 * made it apply in the standalone run are the very ones that the result does not show.
 */
export const DEMANDS_ALL = `${ESCAPE}all`;

/** The key of the data that a field stands for. */
export function keyOf(fieldName: string): string {
  const isEscaped = fieldName.startsWith(ESCAPE) && fieldName !== DEMANDS_ALL;
  return isEscaped ? Buffer.from(fieldName.slice(ESCAPE.length), "hex").toString("utf16le") : fieldName;
}

export function hasOwnResolver({ name, resolve }: GraphQLField<unknown, unknown>): boolean {
  return resolve !== undefined && keyOf(name) === name;
}

/** Objects get types, so that their fields are pulled and fail one by one. All else is a scalar that takes any value. */
export function inferSchema(root: Samples): { schema: GraphQLSchema; requires: Record<string, string[]> } {
  const anything = new GraphQLScalarType({ name: "_Value" });
  const requires: Record<string, string[]> = {};
  let typeCount = 0;

  const typeOf = (samples: Samples): GraphQLOutputType => {
    const { keys, listDepth = 0 } = samples;
    if (keys.length === 0) return anything;
    const name = `_Object${++typeCount}`;
    const fields = keys.map((key): [string, GraphQLFieldConfig<unknown, unknown>] => {
      const type = typeOf(samples.at(key));
      if (isFieldName(key)) return [key, { type }];
      const escaped = ESCAPE + Buffer.from(key, "utf16le").toString("hex");
      // `requires` takes a dot for the end of the key.
      if (!key.includes(".")) requires[`${name}.${escaped}`] = [key];
      return [escaped, { type, resolve: (source) => memberOf(source, key) }];
    });
    if (samples.isWhole) fields.push([DEMANDS_ALL, { type: anything, resolve: () => null }]);
    return inLists(new GraphQLObjectType({ name, fields: Object.fromEntries(fields) }), listDepth);
  };

  const fields = { [INFERRED_ROOT.field]: { type: typeOf(root) } };
  const query = new GraphQLObjectType({ name: INFERRED_ROOT.type, fields });
  return { schema: new GraphQLSchema({ query }), requires };
}

function inLists(type: GraphQLOutputType, depth: number): GraphQLOutputType {
  return depth === 0 ? type : new GraphQLList(inLists(type, depth - 1));
}

/** Not `__x`, which is reserved, nor `toString`, which the default resolver would call. */
function isFieldName(key: string): boolean {
  return /^(?!__)[A-Za-z_]\w*$/.test(key) && !key.startsWith(ESCAPE) && !(key in Object.prototype);
}
