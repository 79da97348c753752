import type { Wiring } from "../operation/wiring.js";
import type { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import { didYouMean } from "../../support/did-you-mean.js";

const ROOT_TYPES = new Set(["Query", "Mutation", "Subscription"]);

/** With no schema, the document alone says which fields have a bridge. */
export class BridgeFinder {
  private readonly all: readonly { type: string; field: string }[];

  constructor(private readonly wiring: Wiring) {
    this.all = wiring.document.instructions.filter((instruction) => instruction.kind === "bridge");
  }

  findRoot(typeName: string, field: string): LazyBridge | undefined {
    const operation = `${typeName}.${field}`;
    return this.wiring.has(operation) ? this.wiring.bridge(operation) : undefined;
  }

  /** The bridge for a field of an object. Data that calls itself a `Mutation` must not start one. */
  find(typeName: string | undefined, field: string): LazyBridge | undefined {
    return typeName === undefined || ROOT_TYPES.has(typeName) ? undefined : this.findRoot(typeName, field);
  }

  /** Whether `find` has a bridge for this field of some type. */
  isNestedField(name: string): boolean {
    return this.all.some(({ type, field }) => field === name && !ROOT_TYPES.has(type));
  }

  /** Why a field for which `isNestedField` holds has no value on an object of no known type. */
  explainMissingType(name: string): string {
    const types = this.all.filter(({ type, field }) => field === name && !ROOT_TYPES.has(type)).map(({ type }) => type);
    const bridges = types.map((type) => `"${type}.${name}"`).join(" or ");
    return (
      `The object has no "${name}", and no "__typename" to tell whether the bridge ${bridges} answers it. ` +
      `Wire its type, as in "o.__typename = ${types[0]!}", or run the query with a schema.`
    );
  }

  explainAbsence(typeName: string, name: string): string {
    const siblings = this.all.filter(({ type }) => type === typeName).map(({ field }) => field);
    const namesake = this.all.find(({ field }) => field === name);
    const hint = namesake ? `There is one for "${namesake.type}.${name}".` : didYouMean(name, siblings);
    return `There is no bridge for "${typeName}.${name}". ${hint}`.trim();
  }
}
