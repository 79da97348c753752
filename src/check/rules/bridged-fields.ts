import { isInterfaceType, isObjectType } from "graphql";
import { isHandWritten } from "../../fields/resolvers.js";
import { TYPE_NAME } from "../../fields/type-bridges.js";
import type { Bridge } from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { CheckContext } from "../context.js";
import type { BridgedSchema, SchemaField } from "../facts/schema.js";

/** Every bridge is for a field of the schema, and one that has no resolver. */
export function bridgedFields(context: CheckContext): void {
  if (!context.schema) return;
  for (const bridge of context.library.bridges.values()) checkBridgedField(context, context.schema, bridge);
}

function checkBridgedField(context: CheckContext, bridged: BridgedSchema, bridge: Bridge): void {
  const type = bridged.schema.getType(bridge.type);
  if (bridged.typeDecidedBy(bridge)) return;
  if (!type) {
    const cure = rootTypeHint(bridged, bridge) ?? context.suggest(bridge.type, () => typesWithFields(bridged));
    context.report("unknown-type", bridge, `The schema has no type ${quote(bridge.type)}. ${cure}`);
  } else if (bridge.field === TYPE_NAME) {
    const message = `${quote(type.name)} is always of one type. Put a ${TYPE_NAME} bridge on a union or an interface.`;
    context.report("unknown-field", bridge, message);
  } else if (!isObjectType(type) && !isInterfaceType(type)) {
    const message = `${quote(type.name)} has no fields to resolve. Put the bridge on a field of an object type.`;
    context.report("unknown-type", bridge, message);
  } else if (!bridged.fieldOf(bridge)) {
    const cure = context.suggest(bridge.field, () => Object.keys(type.getFields())) || "Add it to the schema.";
    context.report(
      "unknown-field",
      bridge,
      `The type ${quote(type.name)} has no field ${quote(bridge.field)}. ${cure}`,
    );
  }

  for (const { owner, field } of bridged.resolvedBy(bridge)) {
    if (!isHandWritten(field.resolve)) continue;
    const cause = `This bridge replaces the resolver of ${owner.name}.${field.name}, with any guard around it.`;
    const severity = mayBeStub(field) ? "info" : "warning";
    const remove = severity === "info" ? "Unless it is a stub, remove" : "Remove";
    const message = `${cause} ${remove} the resolver, and apply guards after bridgeTransform.`;
    context.report("replaced-resolver", bridge, message, { severity });
  }
}

/**
 * Pothos and NestJS want a resolver for each field, so their users write stubs such as `() => null`. A guard needs the
 * context, which is a resolver's third parameter. NestJS wraps stubs and guards alike in `(...args) => …`, so that
 * form gets the benefit of the doubt only in a field that has the extensions which one of the two adds.
 */
function mayBeStub({ resolve, extensions }: SchemaField): boolean {
  if (resolve!.length >= 3) return false;
  const takesNothing =
    /^[\w\s]*\(\s*\)/.test(String(resolve)) && !/\barguments\b|\[native code\]/.test(String(resolve));
  return takesNothing || "pothosOptions" in extensions || "complexity" in extensions;
}

function rootTypeHint({ schema }: BridgedSchema, { type }: Bridge): string | undefined {
  const root = new Map([
    ["Query", schema.getQueryType()],
    ["Mutation", schema.getMutationType()],
    ["Subscription", schema.getSubscriptionType()],
  ]).get(type);
  return root ? `Its ${type.toLowerCase()} type is named ${quote(root.name)}.` : undefined;
}

function typesWithFields({ schema }: BridgedSchema): string[] {
  return Object.values(schema.getTypeMap())
    .filter((type) => (isObjectType(type) || isInterfaceType(type)) && !type.name.startsWith("__"))
    .map(({ name }) => name);
}
