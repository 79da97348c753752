import { defaultTypeResolver, isObjectType, type GraphQLIsTypeOfFn, type GraphQLTypeResolver } from "graphql";
import type { GraphQLAbstractType, GraphQLError, GraphQLResolveInfo } from "graphql";
import type { Fields } from "./fields.js";
import { refusalOf } from "../fitting/fit.js";
import { originOf } from "../fitting/origins.js";
import { after } from "../guards/steps.js";
import { snapshotOfSource, Source, wiredTypeNames } from "../resolvers/source.js";

type ResolveType = GraphQLTypeResolver<unknown, unknown>;
type IsTypeOf = GraphQLIsTypeOfFn<unknown, unknown>;

/** A `__typename` wire decides. Without one, the type's own `resolveType` or its members' `isTypeOf` get a plain object. */
export function resolvingSources({ name: typeName, resolveType }: GraphQLAbstractType, fields: Fields): ResolveType {
  const resolve = resolveType ?? defaultTypeResolver;
  return (value, context, info, given: GraphQLAbstractType | undefined) => {
    // graphql-jit doesn't pass the type.
    const type = given ?? (info.schema.getType(typeName) as GraphQLAbstractType);
    const decided = Source.viewOf(value)
      ? (wiredTypeNames.get(value as Source) ?? resolve(snapshotOfSource(value as Source), context, info, type))
      : resolve(value, context, info, type);
    return after(decided, (name) => {
      const refusal = refusalOfTypeName(name, type, fields, info);
      if (!refusal) return name;
      // A throw would leave graphql-jit's result unsettled. Given no name, it makes an error that quotes nothing.
      if (!given) return undefined;
      // Only the executor knows which item of a list this is, and it leaves a path that is set as it is.
      throw Object.assign(refusal, { path: undefined });
    }) as ReturnType<ResolveType>;
  };
}

/** The executor would quote a name that is not a member's, and below a bridge that name is an upstream's data. */
function refusalOfTypeName(
  name: unknown,
  type: GraphQLAbstractType,
  fields: Fields,
  info: GraphQLResolveInfo,
): GraphQLError | undefined {
  if (name === undefined || name === null) return undefined;
  const named = typeof name === "string" ? info.schema.getType(name) : name;
  if (isObjectType(named) && info.schema.isSubType(type, named)) return undefined;
  const origin = originOf(info);
  const field = fields.get(info.parentType.name)?.get(info.fieldNodes[0]!.name.value);
  const problem = `got an object whose type name, a ${typeof name}, is not that of a member of ${type.name}.`;
  return origin && field && refusalOf(problem, origin, field, info);
}

/** The executor calls `isTypeOf` even once the type is known. A bridge's object passes, or every wire would run. */
export function acceptingSources(isTypeOf: IsTypeOf): IsTypeOf {
  return (value, context, info) => Source.viewOf(value) !== undefined || isTypeOf(value, context, info);
}
