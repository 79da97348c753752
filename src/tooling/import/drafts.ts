/** The GraphQL types that an import makes. They get their names last, once it is known which names are wanted twice. */
import type { Constant } from "../../openapi/model.js";
import { countsOf, Namespace, pascalCase, singular } from "./names.js";

export type TypeRef = Scalar | { kind: "list"; items: TypeRef; hasNoNulls?: boolean } | TypeDraft;

export interface Scalar {
  kind: "scalar";
  name: "String" | "Int" | "Float" | "Boolean" | "Integer" | "BigInt" | "Upload" | "JSON";
  /** Why it is `JSON`. */
  reason?: string;
}

/** Where a type is first used, which names it if the document doesn't. */
export interface NamingPlace {
  /** Absent for an operation's own types, whose `label` is their whole name. */
  parent?: TypeDraft;
  label: string;
  isItem?: boolean;
  /** A shorter name, for an enum that turns out to serve several places. */
  sharedLabel?: string;
}

export interface TypeDraft {
  kind: "object" | "input" | "enum" | "union";
  name: string;
  /** The document's name for it. */
  ownName?: string;
  title?: string;
  place: NamingPlace;
  isShared?: boolean;
  description?: string;
  members: MemberDraft[];
  /** For a union: the key that tells its types apart, the type for each value, and the type for any other value. */
  variants?: { key: string; byValue: Map<string, TypeDraft>; other?: TypeDraft };
}

/** A field, an argument or an enum's value. */
export interface MemberDraft {
  name: string;
  type: TypeRef;
  /** The upstream's spelling, if `rename` is to provide it. */
  key?: Constant;
  isRequired?: boolean;
  default?: Constant;
  description?: string;
  isDeprecated?: boolean;
  args?: MemberDraft[];
  /** The source of its own bridge. */
  wiring?: string;
}

export const scalar = (name: Scalar["name"]): Scalar => ({ kind: "scalar", name });
export const json = (reason: string): Scalar => ({ kind: "scalar", name: "JSON", reason });

export function innermost(type: TypeRef): Scalar | TypeDraft {
  return type.kind === "list" ? innermost(type.items) : type;
}

const RESERVED = "Query Mutation Subscription String Int Float Boolean ID Integer BigInt JSON Upload".split(" ");
const SUFFIXES = { object: "Object", input: "Fields", enum: "Enum", union: "Union" };
const READS_AS_INPUT = /(?:Input|Request|Params?|Parameters|Body|Payload)$/;
const LONG_NAME = 48;
const MAX_SEGMENTS = 12;

/** The document's own names go first, and a result's before an input's. */
export function nameDrafts(drafts: readonly TypeDraft[], prefix: string): void {
  const scope = new Namespace(RESERVED);
  const own = drafts.filter(({ ownName }) => ownName !== undefined);
  const rank = ({ kind, ownName }: TypeDraft): number =>
    (kind === "input" ? 2 : 0) + (pascalCase(ownName!) === ownName ? 0 : 1);
  const ownStems = ownStemsOf(new Set(own.map(({ ownName }) => ownName!)));
  const rest = drafts.filter(({ ownName }) => ownName === undefined);
  const titleOf = ({ kind, title = "" }: TypeDraft): string => `${kind} ${title}`;
  const titles = countsOf(rest.map(titleOf));

  // Without its prefix and its `Input`: what the names of the types inside it start with.
  const stems = new Map<TypeDraft, string>();
  for (const draft of [...own.sort((a, b) => rank(a) - rank(b)), ...rest]) {
    const hasOwnTitle = titles.get(titleOf(draft)) === 1;
    const options = draft.ownName === undefined ? stemsOf(draft, stems, hasOwnTitle) : ownStems.get(draft.ownName)!;
    const named = (stem: string): string[] =>
      draft.kind !== "input" ? [stem] : READS_AS_INPUT.test(stem) ? [stem, `${stem}Input`] : [`${stem}Input`];
    const suffixed = [SUFFIXES[draft.kind], "Type", "Data"].map((suffix) => options.at(-1)! + suffix);
    const candidates = [...options, ...suffixed].flatMap((stem) =>
      named(stem).map((name) => ({ stem, name: prefix + name })),
    );
    draft.name = scope.claim(...candidates.map(({ name }) => name));
    const stem = candidates.find(({ name }) => name === draft.name)?.stem ?? draft.name.slice(prefix.length);
    const { parent } = draft.place;
    const ownStem = draft.kind === "input" ? stem.replace(/(?<=.)Input$/, "") : stem;
    stems.set(draft, parent?.variants?.other === draft ? stems.get(parent)! : ownStem);
  }
}

/** `io.shop.api.v1.Order` is `Order`, or `V1Order` if another name ends in `Order` too. */
function ownStemsOf(names: ReadonlySet<string>): Map<string, string[]> {
  const endingsOf = (name: string): string[] => {
    const segments = name.split(".").slice(-MAX_SEGMENTS);
    return segments.map((_, at) => pascalCase(segments.slice(-at - 1).join(" ")));
  };
  const counts = countsOf([...names].flatMap(endingsOf));
  const stemsOfName = (name: string): string[] => {
    const short = name.split(".").length > 2 ? endingsOf(name).filter((ending) => counts.get(ending) === 1) : [];
    return [...short.slice(0, 1), pascalCase(name)];
  };
  return new Map([...names].map((name) => [name, stemsOfName(name)]));
}

/** For a type that the document doesn't name, best first. */
function stemsOf({ title, place, isShared }: TypeDraft, stems: Map<TypeDraft, string>, hasOwnTitle: boolean): string[] {
  const label = labelOf(place);
  const parent = place.parent ? stems.get(place.parent)! : "";
  // `Order` and `orderStatus` make `OrderStatus`.
  const whole = label.startsWith(parent) ? label : parent + label;
  // A title that only repeats the property's name, as some generators write, says less than the place does.
  const isTitled =
    title !== undefined &&
    hasOwnTitle &&
    title.length <= 2 * LONG_NAME &&
    pascalCase(title) !== pascalCase(place.label);
  const shared = pascalCase(place.sharedLabel ?? label);
  const short = whole.length > LONG_NAME ? shortenedStems(place, stems) : [];
  return [
    ...(isTitled ? [pascalCase(title)] : []),
    ...(isShared && !/^(?:Type|Kind|Object)$/.test(shared) ? [shared] : []),
    ...short,
    ...(whole.length > 4 * LONG_NAME && short.length > 0 ? [] : [whole]),
  ];
}

function labelOf({ label, isItem, parent }: NamingPlace): string {
  if (!isItem) return pascalCase(label);
  return pascalCase(singular(label)) + (!parent && singular(label) === label ? "Item" : "");
}

/** The name of the outermost type, followed by only the last one or two steps that lead from it to `place`. */
function shortenedStems(place: NamingPlace, stems: Map<TypeDraft, string>): string[] {
  const labels = [labelOf(place)];
  let outer = place.parent;
  for (
    ;
    outer?.ownName === undefined && outer?.place.parent && labels.length < MAX_SEGMENTS;
    outer = outer.place.parent
  ) {
    labels.unshift(labelOf(outer.place));
  }
  const start = outer ? stems.get(outer)!.slice(0, 2 * LONG_NAME) : "";
  return labels.length < 3 ? [] : [2, 3].map((count) => start + labels.slice(-count).join(""));
}
