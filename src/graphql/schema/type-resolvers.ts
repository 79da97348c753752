import { defaultTypeResolver, isObjectType } from "graphql";
import type { GraphQLIsTypeOfFn, GraphQLTypeResolver, GraphQLAbstractType, GraphQLError } from "graphql";
import type { GraphQLResolveInfo } from "graphql";
import { misfitError } from "../fitting/fit.js";
import { bridgedFieldAbove } from "../fitting/origins.js";
import { after } from "../maybe-async.js";
import { snapshotOfSource, ViewSource, wiredTypeNames } from "../resolvers/source.js";
import { wouldValueStrandPromise } from "../resolvers/stranded-promises.js";
import { supplyAt } from "../upstream/supplies.js";
import type { Fields } from "./fields.js";

type ResolveType = GraphQLTypeResolver<unknown, unknown>;
type IsTypeOf = GraphQLIsTypeOfFn<unknown, unknown>;

/** A `__typename` wire or bridge decides. Otherwise the type's `resolveType` or its members' `isTypeOf` get a plain object. */
export function resolvingSources({ name: typeName, resolveType }: GraphQLAbstractType, fields: Fields): ResolveType {
  const resolve = resolveType ?? defaultTypeResolver;
  return (value, context, info, given: GraphQLAbstractType | undefined) => {
    // graphql-jit doesn't pass the type.
    const type = given ?? (info.schema.getType(typeName) as GraphQLAbstractType);
    const decided = ViewSource.viewOf(value)
      ? (wiredTypeNames.get(value as ViewSource) ?? resolve(snapshotOfSource(value as ViewSource), context, info, type))
      : (supplyAt(info.path, info)?.typeNames?.get(typeName)?.get(value) ?? resolve(value, context, info, type));
    if (isMemberName(decided, type, info)) return decided;
    const mustWait = given !== undefined && wouldValueStrandPromise(info);
    return after(mustWait ? Promise.resolve(decided) : decided, (name) => {
      const misfit = misfitOfTypeName(name, type, fields, info);
      if (!misfit) return name;
      // A throw would leave graphql-jit's result unsettled. Given no name, it makes an error that quotes nothing.
      if (!given) return undefined;
      // Only the executor knows which item of a list this is, and it leaves a path that is set as it is.
      throw Object.assign(misfit, { path: undefined });
    }) as ReturnType<ResolveType>;
  };
}

function isMemberName(name: unknown, type: GraphQLAbstractType, { schema }: GraphQLResolveInfo): boolean {
  const named = typeof name === "string" ? schema.getType(name) : name;
  return isObjectType(named) && schema.isSubType(type, named);
}

/** The executor would quote a name that is not a member's, and below a bridge that name is an upstream's data. */
function misfitOfTypeName(
  name: unknown,
  type: GraphQLAbstractType,
  fields: Fields,
  info: GraphQLResolveInfo,
): GraphQLError | undefined {
  if (name === undefined || name === null || isMemberName(name, type, info)) return undefined;
  const origin = bridgedFieldAbove(info);
  const field = fields.get(info.parentType.name)?.get(info.fieldNodes[0]!.name.value);
  const problem = `got an object whose type name, a ${typeof name}, is not that of a member of ${type.name}.`;
  return origin && field && misfitError(problem, origin, field, info);
}

/** The executor calls `isTypeOf` even once the type is known. A bridge's object passes, or every wire would run. */
export function acceptingSources(isTypeOf: IsTypeOf): IsTypeOf {
  return (value, context, info) => ViewSource.viewOf(value) !== undefined || isTypeOf(value, context, info);
}
