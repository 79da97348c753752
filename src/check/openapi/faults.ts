/** Mistakes against a document, which become findings once it is known which fields they would break. */
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import type { FindingCode } from "../finding.js";
import { isOneSlipFrom } from "../spelling.js";
import { describeKinds, propertiesOf, shapesOf } from "./schemas.js";
import { ANYTHING, formsOf, isNamedIn, memberOf, spoilt, type ReplyForm, type ReplyValue } from "./values.js";

export interface ApiFault {
  code: FindingCode;
  node: Node;
  cause: string;
  cure?: string;
  /** The wiring still works for some values. */
  isPartial?: boolean;
  /** For a missing key: who reads it. That reader may find the key in another reply. */
  reader?: ReplyReader;
}

export interface ReplyReader {
  findsKey?: boolean;
  hasFallback?: boolean;
}

export class ApiFaults {
  private readonly known = new Map<Node, Map<string, ApiFault>>();

  constructor(readonly context: CheckContext) {}

  /** A define's wires are looked at once for each use, and still make one fault. */
  add(fault: ApiFault): ApiFault {
    const atNode = entryOf(this.known, fault.node, () => new Map<string, ApiFault>());
    return entryOf(atNode, fault.cause, () => fault);
  }

  /** Follows `keys` into a value. With no `node`, a fault is placed at the call that the reply comes from. */
  read(value: ReplyValue, keys: readonly string[], node: Node | undefined, reader: ReplyReader = {}): ReplyValue {
    let current = value;
    for (const key of keys) {
      const member = memberOf(current, key);
      const replies = formsOf(current, "reply");
      if (member.forms.length === 0 && replies.length > 0 && !isNamedIn(current, key)) {
        return spoilt(ANYTHING, [...current.faults, this.missingKey(replies, key, node, reader)]);
      }
      current = spoilt(member, current.faults);
    }
    reader.findsKey ||= current.forms.length > 0;
    return current;
  }

  /** A new version of an API often adds a word to a name, or drops one, which is too far for a guess by spelling. */
  suggest(name: string, options: () => string[]): string {
    const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, "");
    const extendsBy = (long: string, short: string): boolean =>
      short.length > 2 && (plain(long).startsWith(plain(short)) || plain(long).endsWith(plain(short)));
    const { context } = this;
    const first = (isRelated: (option: string) => boolean): string => {
      const related = options().find((option) => option !== name && isRelated(option));
      return related === undefined ? "" : `Did you mean ${quote(related)}?`;
    };
    return (
      context.suggest(name, options, isOneSlipFrom) ||
      first((option) => extendsBy(option, name)) ||
      context.suggest(name, options) ||
      first((option) => extendsBy(name, option))
    );
  }

  private missingKey(replies: ReplyForm[], key: string, node: Node | undefined, reader: ReplyReader): ApiFault {
    const [{ schema, origin }] = replies as [ReplyForm];
    const schemas = replies.map((reply) => reply.schema);
    const isObject = schemas.flatMap(shapesOf).some(({ kind }) => kind === "object");
    const has = isObject ? "has" : `is ${describeKinds(schemas)}, which has`;
    return this.add({
      code: "unknown-reply-key",
      node: node ?? origin.node,
      cause: `In the reply of ${origin.label}, ${schema.name ? quote(schema.name) : "the value"} ${has} no key ${quote(key)}.`,
      cure: this.suggest(key, () => schemas.flatMap((each) => [...propertiesOf(each).keys()])),
      reader,
    });
  }
}
