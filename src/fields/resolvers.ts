import { defaultFieldResolver, type GraphQLFieldResolver } from "graphql";

export type Resolver = GraphQLFieldResolver<unknown, unknown, Record<string, unknown>>;

/** The resolvers that only pull a wire. A second `bridgeTransform` doesn't take them for hand-written ones. */
export const ownResolvers = new WeakSet<Resolver>();

export function isHandWritten(resolve: Resolver | undefined): boolean {
  return resolve !== undefined && resolve !== defaultFieldResolver && !ownResolvers.has(resolve);
}
