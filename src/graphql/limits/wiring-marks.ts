/**
 * How a transformed schema tells the limits what its fields run. The mark is on each field, and is a function:
 * so it outlives later transforms and merges, which copy `extensions` deeply, and no printer shows it.
 */
import type { GraphQLField, GraphQLFieldConfig } from "graphql";
import type { DocumentLike } from "../../language/ast.js";
import type { FieldFacts } from "../schema/fields.js";
import type { DocumentSource } from "../options.js";
import { replayOf } from "../operation/requests.js";
import type { SchemaWiring, WiringOf } from "../operation/schema-wiring.js";

export interface Mark {
  field: FieldFacts;
  preview: WiringPreview;
}

type Marked = Pick<GraphQLField<unknown, unknown> | GraphQLFieldConfig<unknown, unknown>, "extensions">;

/** One for each `bridgeTransform` that the field went through, the last first. */
export function marksOf({ extensions }: Marked): readonly Mark[] {
  const read = extensions?.bridgewire;
  return typeof read === "function" ? (read as () => Mark[])() : [];
}

export function withMark<Config extends Marked>(config: Config, mark: Mark): Config {
  const marks = [mark, ...marksOf(config)];
  return { ...config, extensions: { ...config.extensions, bridgewire: () => marks } };
}

/**
 * Lets the limits find a request's document before it runs. Where a function chooses the document, its choice is kept
 * for that request, which so runs the very document that was priced.
 */
export class WiringPreview {
  /** The `document` argument of `bridgeTransform`, which answers with the kept choice if there is one. */
  readonly source: DocumentSource;
  private readonly chosen = new WeakMap<object, () => DocumentLike>();

  constructor(
    private readonly given: DocumentSource,
    private readonly wiringOfDocument: WiringOf,
  ) {
    this.source = typeof given === "function" ? (context: object) => (this.take(context) ?? given)(context) : given;
  }

  /** `undefined` if there is none to be had. The request's fields will report why. */
  wiringOf(context: unknown, isSubscription: boolean): SchemaWiring | undefined {
    try {
      return this.wiringOfDocument(this.choose(context, isSubscription));
    } catch {
      return undefined;
    }
  }

  private choose(context: unknown, isSubscription: boolean): DocumentLike {
    const { given } = this;
    if (typeof given !== "function") return given;
    const choice = replayOf(() => given(context));
    // Each event of a subscription is a request, and chooses for itself.
    if (!isSubscription && typeof context === "object" && context !== null) this.chosen.set(context, choice);
    return choice();
  }

  private take(context: object): (() => DocumentLike) | undefined {
    const choice = this.chosen.get(context);
    this.chosen.delete(context);
    return choice;
  }
}
