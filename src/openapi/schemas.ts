/** The graph of a document's schemas: which place is which schema, and which of them only stand for another. */
import { entryOf } from "../support/collections.js";
import type { Notes, Schema, Shape } from "./model.js";
import { BrokenReference, DocumentPart, OpenApiError, type References } from "./node.js";
import { alternativesOf, isOnlyNull, shapeOf, typesOf } from "./shapes.js";

/**
 * A few lines of `allOf` and `oneOf` can stand for millions of combinations. So merging may take only this many steps,
 * and some more for each schema of the document, which leaves room for a large one.
 */
const MAX_STEPS = 1_000_000;
const STEPS_PER_SCHEMA = 100;
const MAX_CHAIN = 100;

/** With one of these, a schema says more than the one that it refers to. */
const STRUCTURE = ["properties", "additionalProperties", "patternProperties", "items", "enum", "const"];

const NAMED = /(?:\/(?:schemas|definitions|\$defs)|^[^#]+#)\/([^/]+)$|([^/#]+?)(?:\.\w+)?#$/;

export class Schemas {
  private readonly known = new Map<string, SchemaNode>();
  private subtypes: Map<Schema, SchemaNode[]> | undefined;
  private stepsLeft = MAX_STEPS;

  constructor(
    readonly references: References,
    /** The document's named schemas. */
    readonly named: ReadonlyMap<string, DocumentPart>,
    /** Before 3.1, whatever stands beside a `$ref` doesn't constrain the value. */
    readonly readsBesideRef: boolean,
  ) {}

  at(node: DocumentPart): SchemaNode {
    return entryOf(this.known, node.pointer, () => {
      this.stepsLeft += STEPS_PER_SCHEMA;
      return new SchemaNode(this, this.known.size, node);
    });
  }

  /** A schema that the document has no place for, such as the fields of a Swagger form. */
  made(pointer: string, shape: Shape): SchemaNode {
    return entryOf(
      this.known,
      pointer,
      () => new SchemaNode(this, this.known.size, new DocumentPart({}, "", pointer), shape),
    );
  }

  anyOf(options: readonly Schema[]): SchemaNode {
    return this.combined("anyOf", options);
  }

  allOf(parts: readonly Schema[]): SchemaNode {
    return this.combined("allOf", parts);
  }

  /** The named schemas that list `base` in their `allOf`. */
  extending(base: Schema): SchemaNode[] {
    if (!this.subtypes) {
      this.subtypes = new Map();
      for (const node of this.named.values()) {
        const schema = this.at(node);
        for (const part of schema.parts) entryOf(this.subtypes, part.core, () => []).push(schema);
      }
    }
    return this.subtypes.get(base) ?? [];
  }

  spend(steps: number, { pointer }: Schema): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft >= 0) return;
    throw new OpenApiError(`The schemas multiply into too many combinations of allOf, oneOf and anyOf, at ${pointer}.`);
  }

  private combined(keyword: "allOf" | "anyOf", given: readonly Schema[]): SchemaNode {
    const own = given.filter((schema) => schema instanceof SchemaNode);
    const members = [...new Set(own.flatMap((schema) => schema.combines?.[keyword] ?? [schema]))];
    if (members.length === 1) return members[0]!;
    const key = `${keyword} ${members
      .map(({ id }) => id)
      .sort()
      .join()}`;
    return entryOf(this.known, key, () => {
      // Each combination may become a type, which costs far more than a step of a merge.
      this.spend(50 + members.length, members[0]!);
      const node = new DocumentPart({}, "", members[0]!.pointer);
      return new SchemaNode(this, this.known.size, node, undefined, { [keyword]: members });
    });
  }
}

export class SchemaNode implements Schema {
  readonly pointer: string;
  readonly name: string | undefined;
  readonly title: string | undefined;
  /** Set once `parts` has been read. */
  problem: string | undefined;
  private knownParts: SchemaNode[] | undefined;
  private knownChain: SchemaNode[] | undefined;
  private knownNotes: Notes | undefined;

  constructor(
    readonly graph: Schemas,
    readonly id: number,
    readonly node: DocumentPart,
    private knownShape?: Shape,
    /** For a schema that stands for several of the document's. */
    readonly combines?: Partial<Record<"allOf" | "anyOf", SchemaNode[]>>,
  ) {
    this.pointer = node.pointer;
    const named = combines ? null : NAMED.exec(node.pointer);
    this.name = (named?.[1] ?? named?.[2])?.replaceAll("~1", "/").replaceAll("~0", "~");
    this.title = node.text("title");
  }

  /** What its `$ref` and its `allOf` name. */
  get parts(): SchemaNode[] {
    return (this.knownParts ??= this.combines?.allOf ?? [
      ...this.referred(),
      ...(this.isOnlyReference ? [] : this.node.items("allOf").map((part) => this.graph.at(part))),
    ]);
  }

  get isOnlyReference(): boolean {
    return !this.graph.readsBesideRef && this.node.text("$ref") !== undefined;
  }

  get core(): SchemaNode {
    return this.chain.at(-1)!;
  }

  get shape(): Shape {
    return (this.knownShape ??= this.core === this ? shapeOf(this) : this.core.shape);
  }

  get notes(): Notes {
    if (this.knownNotes) return this.knownNotes;
    // `allOf: [Pet, { description }]` is how a document before 3.1 annotates a `$ref`.
    const nodes = this.chain.flatMap((schema) => [schema, ...schema.parts.filter(saysNothing)]).map(({ node }) => node);
    const flag = (key: string): boolean => nodes.some((node) => node.flag(key));
    const descriptions = [...nodes, ...(this.combines?.allOf ?? []).map(({ node }) => node).reverse()];
    const options = this.core.combines?.anyOf;
    return (this.knownNotes = {
      description: descriptions.map((node) => node.text("description")).find(Boolean),
      deprecated: flag("deprecated"),
      readOnly: flag("readOnly") || (options?.every(({ notes }) => notes.readOnly) ?? false),
      writeOnly: flag("writeOnly") || (options?.every(({ notes }) => notes.writeOnly) ?? false),
      nullable: flag("nullable") || flag("x-nullable") || this.chain.some(allowsNull),
      default: nodes.map((node) => node.get("default")).find((value) => value !== undefined),
    });
  }

  /** This schema, the one that it stands for, and so on to its core. */
  private get chain(): SchemaNode[] {
    if (this.knownChain) return this.knownChain;
    const chain: SchemaNode[] = [this];
    for (let next = this.standsFor(); next; next = next.standsFor()) {
      if (chain.includes(next)) {
        throw new OpenApiError(`The schema at ${next.pointer} leads back to itself, and never to a definition.`);
      }
      if (chain.push(next) > MAX_CHAIN) {
        throw new OpenApiError(`The schema at ${this.pointer} leads through more than ${MAX_CHAIN} $refs in a row.`);
      }
    }
    return (this.knownChain = chain);
  }

  private standsFor(): SchemaNode | undefined {
    if (this.isOnlyReference) return this.parts[0];
    const { node } = this;
    if (STRUCTURE.some((key) => node.get(key) !== undefined)) return undefined;
    const options = alternativesOf(this).filter((option) => !isOnlyNull(option));
    const others = [...this.parts.filter((part) => !saysNothing(part)), ...options];
    if (others.length === 1) {
      // A named schema that includes a discriminator's base is one of its subtypes, even if it adds nothing.
      const [base] = others[0]!.parts;
      const isSubtype = this.name !== undefined && base?.node.get("discriminator") && alternativesOf(base).length === 0;
      return isSubtype || (node.get("discriminator") && options.length === 0) ? undefined : others[0];
    }
    // The same property in several parts of an `allOf`, or in several options, often has the same type in each.
    const isOneType = this.combines && others.every((other) => other.core === others[0]!.core);
    return isOneType ? others[0] : undefined;
  }

  private referred(): SchemaNode[] {
    const reference = this.node.text("$ref");
    try {
      return reference === undefined ? [] : [this.graph.at(this.graph.references.find(reference, this.node))];
    } catch (error) {
      if (!(error instanceof BrokenReference)) throw error;
      this.problem = error.message;
      return [];
    }
  }
}

function saysNothing({ node, combines }: SchemaNode): boolean {
  const keys = [...STRUCTURE, "$ref", "allOf", "oneOf", "anyOf", "required", "format"];
  const isTyped = typesOf(node).some((type) => type !== "object" && type !== "null");
  return !combines && !isTyped && keys.every((key) => node.get(key) === undefined);
}

function allowsNull(schema: SchemaNode): boolean {
  return typesOf(schema.node).includes("null") || alternativesOf(schema).some(isOnlyNull);
}
