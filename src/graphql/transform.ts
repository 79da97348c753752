import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { GraphQLInterfaceType, GraphQLObjectType, GraphQLUnionType, isAbstractType, isSchema } from "graphql";
import type { GraphQLSchema } from "graphql";
import { ConsoleLogger } from "../runtime/events/console.js";
import { FailureLogListener } from "../runtime/events/logs.js";
import { serializingOnce } from "./fitting/serializing.js";
import { guardedConfig } from "./guards/guarding.js";
import { checkGuardOptions } from "./guards/rules.js";
import { WiringPreview, withMark } from "./limits/wiring-marks.js";
import { Requests } from "./operation/requests.js";
import { wiringsFor } from "./operation/schema-wiring.js";
import type { BridgeOptions, DocumentSource } from "./options.js";
import { Resolvers } from "./resolvers/resolvers.js";
import { restoreDefaults } from "./schema/defaults.js";
import { describeFields } from "./schema/fields.js";
import { isRepresentationScalar, keepingDeclaredMembers } from "./schema/representations.js";
import { checkAtStartUp } from "./schema/start-up-check.js";
import { acceptingSources, resolvingSources } from "./schema/type-resolvers.js";
import { isBareBigInt, keepingDigits } from "./upstream/big-integers.js";

/**
 * A copy of the schema in which the document's bridges answer their fields. Only what a query selects is fetched.
 *
 * @example
 * const schema = bridgeTransform(existingSchema, parseBridge(text), { tools });
 */
export function bridgeTransform(
  schema: GraphQLSchema,
  document: DocumentSource,
  options: BridgeOptions = {},
): GraphQLSchema {
  if (!isSchema(schema))
    throw new TypeError(`Expected a GraphQLSchema as the first argument, but got ${typeof schema}.`);
  checkGuardOptions(schema, options);
  const wiringOf = wiringsFor(schema, options);
  const preview = new WiringPreview(document, wiringOf);
  const { ofRuns, ofGuards } = withDefaultLog(options);
  const requests = new Requests(preview.source, wiringOf, ofRuns);
  if (requests.fixedWiring) checkAtStartUp(requests.fixedWiring.document, schema, options);
  requests.fixedWiring?.translation.assertValid();
  const resolvers = new Resolvers(schema, describeFields(schema, ofGuards), requests, options);
  const bridgedTypes = typesBelowBridges(schema, resolvers);

  const copy = mapSchema(schema, {
    [MapperKind.OBJECT_FIELD]: (config, fieldName, typeName) => {
      const field = resolvers.fields.get(typeName)!.get(fieldName)!;
      const isBridged = resolvers.mayBeBridged(field);
      if (!isBridged && !bridgedTypes.has(typeName)) return guardedConfig(config, field, undefined);
      const resolved = guardedConfig(config, field, resolvers.resolverOf(field));
      // Under `executeBridge`, a field below a bridge evaluates no wire, so the limits have nothing to count for it.
      // A type bridge still runs for each of its values.
      const isPriced = isBridged || !options.executeBridge || field.kind === "abstract";
      return isPriced ? withMark(resolved, { field, preview }) : resolved;
    },
    [MapperKind.SCALAR_TYPE]: (type) => {
      if (isRepresentationScalar(type, schema)) return keepingDeclaredMembers(type, schema);
      if (isBareBigInt(type)) return keepingDigits(type);
      return bridgedTypes.has(type.name) ? serializingOnce(type) : type;
    },
    [MapperKind.OBJECT_TYPE]: (type) =>
      type.isTypeOf && bridgedTypes.has(type.name)
        ? new GraphQLObjectType({ ...type.toConfig(), isTypeOf: acceptingSources(type.isTypeOf) })
        : type,
    [MapperKind.UNION_TYPE]: (type) =>
      bridgedTypes.has(type.name)
        ? new GraphQLUnionType({ ...type.toConfig(), resolveType: resolvingSources(type, resolvers.fields) })
        : type,
    [MapperKind.INTERFACE_TYPE]: (type) =>
      bridgedTypes.has(type.name)
        ? new GraphQLInterfaceType({ ...type.toConfig(), resolveType: resolvingSources(type, resolvers.fields) })
        : type,
  });
  return (resolvers.schema = restoreDefaults(copy, schema));
}

/** The names of the types whose values a bridge may make. All other types keep their very resolvers, and pay nothing. */
function typesBelowBridges(schema: GraphQLSchema, resolvers: Resolvers): Set<string> {
  const names = new Set<string>();
  for (const fields of resolvers.fields.values()) {
    for (const field of fields.values()) if (resolvers.mayBeBridged(field)) names.add(field.typeName);
  }
  for (const name of names) {
    const type = schema.getType(name);
    if (isAbstractType(type)) for (const member of schema.getPossibleTypes(type)) names.add(member.name);
    for (const field of resolvers.fields.get(name)?.values() ?? []) {
      // A resolver that NestJS made for a renamed property passes the bridge's data on.
      if (!field.isHandWritten || field.readsProperty) names.add(field.typeName);
    }
  }
  return names;
}

/**
 * The options of a transform, as its runs and as its guards see them. With no `logger`, both report to the console:
 * a client is told so little that a failure would otherwise leave no sign of its cause. Tools still log nothing.
 */
function withDefaultLog(options: BridgeOptions): { ofRuns: BridgeOptions; ofGuards: BridgeOptions } {
  if (options.logger != null) return { ofRuns: options, ofGuards: options };
  const logger = new ConsoleLogger();
  const listeners = [...(options.listeners ?? []), new FailureLogListener(logger)];
  return { ofRuns: { ...options, listeners }, ofGuards: { ...options, logger } };
}
