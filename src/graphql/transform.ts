import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { GraphQLInterfaceType, GraphQLObjectType, GraphQLUnionType, isAbstractType, isSchema } from "graphql";
import type { GraphQLSchema } from "graphql";
import { describeFields } from "./fields.js";
import { guardedConfig } from "./guards/guarding.js";
import { checkGuardOptions } from "./guards/rules.js";
import { WiringPreview, withMark } from "./limits/wiring-marks.js";
import type { BridgeOptions, DocumentSource } from "./options.js";
import { Requests } from "./requests.js";
import { Resolvers } from "./resolvers.js";
import { checkAtStartUp } from "./start-up-check.js";
import { acceptingSources, resolvingSources } from "./type-resolvers.js";
import { wiringsFor } from "./wiring.js";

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
  const wiringOf = wiringsFor(options);
  const preview = new WiringPreview(document, wiringOf);
  const requests = new Requests(preview.source, wiringOf, options);
  if (requests.fixedWiring) checkAtStartUp(requests.fixedWiring.document, schema, options);
  const resolvers = new Resolvers(describeFields(schema, options), requests, options);
  const lazyTypes = options.executeBridge ? new Set<string>() : typesBelowBridges(schema, resolvers);

  return mapSchema(schema, {
    [MapperKind.OBJECT_FIELD]: (config, fieldName, typeName) => {
      const field = resolvers.fields.get(typeName)!.get(fieldName)!;
      const isInvolved = lazyTypes.has(typeName) || resolvers.mayBeBridged(field);
      if (!isInvolved) return guardedConfig(config, field, undefined);
      return withMark(guardedConfig(config, field, resolvers.resolverOf(field)), { field, preview });
    },
    [MapperKind.OBJECT_TYPE]: (type) =>
      type.isTypeOf && lazyTypes.has(type.name)
        ? new GraphQLObjectType({ ...type.toConfig(), isTypeOf: acceptingSources(type.isTypeOf) })
        : type,
    [MapperKind.UNION_TYPE]: (type) =>
      lazyTypes.has(type.name)
        ? new GraphQLUnionType({ ...type.toConfig(), resolveType: resolvingSources(type.resolveType) })
        : type,
    [MapperKind.INTERFACE_TYPE]: (type) =>
      lazyTypes.has(type.name)
        ? new GraphQLInterfaceType({ ...type.toConfig(), resolveType: resolvingSources(type.resolveType) })
        : type,
  });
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
    for (const field of resolvers.fields.get(name)?.values() ?? []) if (!field.isHandWritten) names.add(field.typeName);
  }
  return names;
}
