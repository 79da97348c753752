/** The guards that the options put on a field. The transform applies them, and the check asks what they may read. */
import type { GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from "graphql";
import type { StandardSchema } from "../support/standard-schema.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- Each server has context, argument and source types of its own. */

/** What a policy decides on. */
export interface PolicyInput<Context = any> {
  /** The host's whole context, whatever `contextMapper` shows to bridges. */
  context: Context;
  /** The field's arguments, as the guard's `input` schema gave them. */
  args: Record<string, any>;
  /** The object that has the field. Of a bridged one, only the keys that are read are fetched. */
  parent: any;
  info: GraphQLResolveInfo;
}

/** Only `true` admits. A policy that throws denies. */
export type Policy<Context = any> = (input: PolicyInput<Context>) => boolean | PromiseLike<boolean>;

/** Admits everyone, and tells `strictAccess` that this is meant. The field's other policies still apply. */
export const allowPublic: Policy = () => true;

/** The order is: `input`, `policy`, the resolver, `output`. */
export interface Guard {
  /** Checks the arguments, as one object. The policy and the resolver get the schema's output. */
  input?: StandardSchema;
  policy?: Policy;
  /** Checks the field's whole value, selected or not. The value is sent as it was. */
  output?: StandardSchema;
}

export interface GuardOptions {
  /** By `Type.field` or `Type.*`, of an object type or an interface. All that match a field apply. */
  guards?: Record<string, Guard>;
  /** Applies to every root field, besides the field's own. */
  policy?: Policy;
  /** Default `false`. `true`: a root field that no policy covers is an error at start-up. */
  strictAccess?: boolean;
}

export function guardsOf(schema: GraphQLSchema, type: GraphQLObjectType, name: string, options: GuardOptions): Guard[] {
  const { guards, policy } = options;
  const ofRoot = policy && rootTypesOf(schema).includes(type) ? [{ policy }] : [];
  if (!guards) return ofRoot;
  const owners = [...type.getInterfaces(), type].filter((owner) => name in owner.getFields());
  const coordinates = owners.flatMap((owner) => [`${owner.name}.*`, `${owner.name}.${name}`]);
  return [...ofRoot, ...coordinates.flatMap((coordinate) => guards[coordinate] ?? [])];
}

export function rootTypesOf(schema: GraphQLSchema): GraphQLObjectType[] {
  return [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].flatMap((type) => type ?? []);
}
