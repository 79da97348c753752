import type { GraphQLSchema } from "graphql";
import type { DocumentLike } from "../../language/ast.js";
import { catalogueOf } from "../../plan/catalogue.js";
import { FieldNeeds } from "../../plan/output/needs.js";
import { entryOf } from "../../support/collections.js";
import type { BridgeOptions } from "../options.js";
import { Translation } from "../upstream/translation.js";
import { Wiring } from "./wiring.js";

/** A wiring under `bridgeTransform`, where a schema gives `rename` its meaning. */
export class SchemaWiring extends Wiring {
  readonly translation: Translation;
  private readonly wires = new Map<string, FieldNeeds>();

  constructor(document: DocumentLike, schema: GraphQLSchema, options: BridgeOptions) {
    super(document, options);
    this.translation = new Translation(schema, catalogueOf(document));
  }

  /** The keys that a bridge's wires write, at every depth. */
  wiresOf(operation: string): FieldNeeds {
    return entryOf(this.wires, operation, () => FieldNeeds.of(this.bridge(operation).plan));
  }
}

export type WiringOf = (document: DocumentLike) => SchemaWiring;

/** The wirings of one transform, each kept for as long as its document is. */
export function wiringsFor(schema: GraphQLSchema, options: BridgeOptions): WiringOf {
  const wirings = new WeakMap<object, SchemaWiring>();
  return (document) => entryOf(wirings, document, () => new SchemaWiring(document, schema, options));
}
