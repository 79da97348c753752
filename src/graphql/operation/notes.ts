/** What our resolvers remember during one request. Those of all transforms share it. */
import { OperationTypeNode, type GraphQLResolveInfo, type ResponsePath } from "graphql";
import { createAttachment } from "../../support/attachment.js";
import { entryOf } from "../../support/collections.js";
import type { BridgedFields } from "../fitting/origins.js";
import type { GivenPromises } from "../resolvers/stranded-promises.js";
import type { SupplyTree } from "../upstream/supplies.js";
import type { Beginning } from "./requests.js";

/** Each part is made by its own module, when that first has something to note. */
export class RequestNotes {
  /** The request as each transform has begun it, the latest first. */
  beginning: Beginning | undefined = undefined;
  bridgedFields: BridgedFields | undefined = undefined;
  supplies: SupplyTree | undefined = undefined;
  promises: GivenPromises | undefined = undefined;
}

const byIdentity = createAttachment<RequestNotes>();

export function notesOf(info: GraphQLResolveInfo): RequestNotes {
  return notesFor(identityOf(info));
}

/** `undefined` if nothing has been noted. */
export function findNotes(info: GraphQLResolveInfo): RequestNotes | undefined {
  return byIdentity.get(identityOf(info));
}

/** For a query or a mutation, `identity` is the `variableValues` of its `info`. */
export function notesFor(identity: object): RequestNotes {
  return entryOf(byIdentity, identity, () => new RequestNotes());
}

/**
 * An object that is the same for all the resolvers of one request, and for no other. The context is not, since a server
 * may reuse it. `variableValues` is, except that some executors keep it for all the events of a subscription: there the
 * root of the path serves. graphql-jit, whose paths have no `typename`, makes new `variableValues` for each event.
 */
function identityOf({ operation, path, variableValues }: GraphQLResolveInfo): object {
  if (operation.operation !== OperationTypeNode.SUBSCRIPTION) return variableValues;
  const root = rootOf(path);
  return root.typename === undefined ? variableValues : root;
}

export function rootOf(path: ResponsePath): ResponsePath {
  let root = path;
  while (root.prev) root = root.prev;
  return root;
}
