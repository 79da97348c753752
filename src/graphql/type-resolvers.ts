import { defaultTypeResolver, type GraphQLIsTypeOfFn, type GraphQLTypeResolver } from "graphql";
import { Source } from "./source.js";

type ResolveType = GraphQLTypeResolver<unknown, unknown>;
type IsTypeOf = GraphQLIsTypeOfFn<unknown, unknown>;

/** A `__typename` wire decides. Without one, the type's own `resolveType` or its members' `isTypeOf` get a plain object. */
export function resolvingSources(resolveType: ResolveType | null | undefined): ResolveType {
  const resolve = resolveType ?? defaultTypeResolver;
  return (value, context, info, type) => {
    if (!Source.viewOf(value)) return resolve(value, context, info, type);
    return Source.typeNameOf(value as Source) ?? resolve(Source.snapshotOf(value as Source), context, info, type);
  };
}

/** The executor asks again once the type is known. To answer that would pull every field. */
export function acceptingSources(isTypeOf: IsTypeOf): IsTypeOf {
  return (value, context, info) => Source.viewOf(value) !== undefined || isTypeOf(value, context, info);
}
