/** How the values of one document's wires differ from those of one schema: by `rename`, `BigInt` and type bridges. */
import { isObjectType, type GraphQLSchema } from "graphql";
import { Renames } from "../../fields/renames.js";
import { typeBridgeOf } from "../../fields/type-bridges.js";
import { originOf } from "../../language/document.js";
import type { Catalogue } from "../../plan/catalogue.js";
import type { OtherKey } from "../../runtime/output/view.js";
import { entryOf } from "../../support/collections.js";
import { internalized } from "../../support/keys.js";
import type { FieldFacts } from "../schema/fields.js";
import { ArgumentConverters, type Convert } from "./arguments.js";
import { isBareBigInt, toBigInt } from "./big-integers.js";

/** What there is to do for the value of one field. */
export interface FieldTranslation {
  /** Present if the field is renamed. */
  upstream: OtherKey | undefined;
  /** For a renamed enum or a `BigInt`: the value to give the executor, or `undefined` if the type has no such value. */
  leaf: Convert | undefined;
  /** The bridge that decides the type of each of its values. */
  typeBridge: string | undefined;
}

export class Translation {
  /** Whether no field needs anything, as in most documents. */
  readonly isEmpty: boolean;
  private readonly renames: Renames;
  private readonly converters: ArgumentConverters;
  private readonly ofArguments = new Map<FieldFacts, Convert | null>();
  private readonly ofValues = new Map<FieldFacts, FieldTranslation | null>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly catalogue: Catalogue,
  ) {
    const { renames, bridges } = catalogue.library;
    this.renames = new Renames(schema, renames);
    this.converters = new ArgumentConverters(this.renames);
    const hasTypeBridge = [...bridges.values()].some(({ type }) => typeBridgeOf(schema.getType(type), bridges));
    this.isEmpty = this.renames.isEmpty && !hasTypeBridge && !isBareBigInt(schema.getType("BigInt"));
  }

  /** Throws if a `rename` cannot mean anything for this schema. */
  assertValid(): void {
    const { document, library } = this.catalogue;
    const { faults } = this.renames;
    if (!faults.some(({ isFatal }) => isFatal)) return;
    const lines = faults.map(({ message, block, loc }) => {
      const { filename } = originOf(document, library.positions.get(block)!);
      return `Invalid rename on line ${loc.startLine}${filename ? ` of ${filename}` : ""}. ${message}`;
    });
    throw new Error(lines.join("\n"));
  }

  /** A bridged field's arguments as its wires see them. */
  inputOf(field: FieldFacts, args: object): object {
    const convert = this.isEmpty
      ? undefined
      : entryOf(this.ofArguments, field, () => this.converters.of(field.args) ?? null);
    return convert ? (convert(args) as object) : args;
  }

  /** `undefined` if the field takes a bridge's data as it is. */
  of(field: FieldFacts): FieldTranslation | undefined {
    if (this.isEmpty) return undefined;
    return entryOf(this.ofValues, field, () => this.translate(field) ?? null) ?? undefined;
  }

  private translate({ name, ownerName, typeName }: FieldFacts): FieldTranslation | undefined {
    const owner = this.schema.getType(ownerName);
    const key = internalized(this.renames.keyOf(ownerName, name));
    const isAnotherField = isObjectType(owner) && key in owner.getFields();
    const upstream = key === name ? undefined : { key, isAnotherField };
    const leaf = this.leafOf(typeName);
    const typeBridge = typeBridgeOf(this.schema.getType(typeName), this.catalogue.library.bridges);
    return upstream || leaf || typeBridge ? { upstream, leaf, typeBridge } : undefined;
  }

  private leafOf(typeName: string): Convert | undefined {
    if (isBareBigInt(this.schema.getType(typeName))) return (value) => toBigInt(value)?.toString();
    const values = this.renames.enumOf(typeName)?.fromUpstream;
    return values && ((value) => values.get(value));
  }
}
