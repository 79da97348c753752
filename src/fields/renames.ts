/** What a document's `rename` blocks mean for one schema. The transform, the limits and the check all ask here. */
import { isEnumType, isInputObjectType, isInterfaceType, isIntrospectionType, isObjectType } from "graphql";
import type { GraphQLEnumType, GraphQLNamedType, GraphQLSchema } from "graphql";
import type { NameStyle, Rename, RenamePair, SourceLocation } from "../language/ast.js";
import { quote } from "../language/problem.js";
import { entryOf } from "../support/collections.js";
import { didYouMean } from "../support/did-you-mean.js";
import { rootTypesOf } from "./guards.js";
import { inStyle } from "./styles.js";

export type UpstreamSpelling = string | number;

/** An enum's values are those that its resolvers use: its names, unless the schema gives it others. */
export interface EnumMapping {
  toUpstream: ReadonlyMap<unknown, UpstreamSpelling>;
  /** It has the schema's names too, except for one that is also an upstream spelling. */
  fromUpstream: ReadonlyMap<unknown, unknown>;
}

export interface RenameFault {
  code: "unknown-type" | "unknown-field" | "rename-conflict";
  message: string;
  block: Rename;
  loc: SourceLocation;
  /** Whether no server may start with it. */
  isFatal: boolean;
}

/** A spelling or a style, and where the text gives it. */
interface Stated<Value> {
  value: Value;
  block: Rename;
  loc: SourceLocation;
}

/** All that the blocks say of one type, or of `*`. */
interface Rule {
  style?: Stated<NameStyle>;
  pairs: Map<string, Stated<UpstreamSpelling>>;
}

const EVERY_TYPE = "*";

export class Renames {
  readonly faults: RenameFault[] = [];
  private readonly rules = new Map<string, Rule>();
  /** By type, the members that the upstream spells in another way. */
  private readonly keys = new Map<string, Map<string, string>>();
  private readonly enums = new Map<string, EnumMapping>();

  constructor(
    private readonly schema: GraphQLSchema,
    blocks: readonly Rename[],
  ) {
    for (const block of blocks) this.addBlock(block);
    if (blocks.length > 0) for (const type of Object.values(schema.getTypeMap())) this.addType(type);
  }

  get isEmpty(): boolean {
    return this.keys.size + this.enums.size === 0;
  }

  /** The upstream's key for a field of an object, interface or input type. It is `field` itself if nothing renames it. */
  keyOf(type: string, field: string): string {
    return this.keys.get(type)?.get(field) ?? field;
  }

  /** `undefined` for a type that is not a renamed enum. */
  enumOf(type: string): EnumMapping | undefined {
    return this.enums.get(type);
  }

  private addBlock(block: Rename): void {
    const members = new Set<string>();
    for (const { name, loc } of block.types) {
      const types = name === EVERY_TYPE ? this.allTypes().filter((type) => this.isCovered(type)) : [];
      const named = this.schema.getType(name);
      if (named && membersOf(named).length > 0) types.push(named);
      else if (name !== EVERY_TYPE) this.reportType(name, block, loc);
      for (const type of types) for (const member of membersOf(type)) members.add(member);

      const rule = entryOf(this.rules, name, (): Rule => ({ pairs: new Map() }));
      if (block.style) rule.style = this.agreed(rule.style, { value: block.style, block, loc }, `The style of ${name}`);
      for (const { member, json, loc: pairLoc } of block.pairs) {
        const stated = { value: JSON.parse(json) as UpstreamSpelling, block, loc: pairLoc };
        rule.pairs.set(member, this.agreed(rule.pairs.get(member), stated, `The upstream name of ${name}.${member}`));
      }
    }
    for (const pair of block.pairs) if (!members.has(pair.member)) this.reportPair(pair, block, members);
  }

  /** Several blocks may name one type, in one file or in several, as long as they don't contradict each other. */
  private agreed<Value>(earlier: Stated<Value> | undefined, later: Stated<Value>, subject: string): Stated<Value> {
    if (earlier && earlier.value !== later.value) {
      const message = `${subject} is given twice, as ${show(earlier.value)} and as ${show(later.value)}. Remove one.`;
      this.faults.push({ code: "rename-conflict", message, block: later.block, loc: later.loc, isFatal: true });
    }
    return earlier ?? later;
  }

  private addType(type: GraphQLNamedType): void {
    const stated = new Map(membersOf(type).map((member) => [member, this.spellingOf(type, member)]));
    if (isEnumType(type) || isInputObjectType(type)) this.reportCollisions(type, stated);
    const changed = [...stated].flatMap(([member, spelling]): [string, UpstreamSpelling][] =>
      spelling && spelling.value !== member ? [[member, spelling.value]] : [],
    );
    if (changed.length === 0) return;
    if (isEnumType(type)) this.enums.set(type.name, mappingOf(type, new Map(changed)));
    else this.keys.set(type.name, new Map(changed.map(([member, key]) => [member, String(key)])));
  }

  /** Any pair wins over any style. Among either, the type comes first, then its interfaces that have the field, then `*`. */
  private spellingOf(type: GraphQLNamedType, member: string): Stated<UpstreamSpelling> | undefined {
    const interfaces = isObjectType(type) || isInterfaceType(type) ? type.getInterfaces() : [];
    const names = [type, ...interfaces.filter((owner) => member in owner.getFields())].map(({ name }) => name);
    if (this.isCovered(type)) names.push(EVERY_TYPE);
    const rules = names.flatMap((name) => this.rules.get(name) ?? []);
    const pair = rules.find(({ pairs }) => pairs.has(member))?.pairs.get(member);
    const style = rules.find((rule) => rule.style)?.style;
    return pair ?? (style && { ...style, value: inStyle(member, style.value) });
  }

  /** Whether `*` stands for the type. */
  private isCovered(type: GraphQLNamedType): boolean {
    if (isObjectType(type)) return !isIntrospectionType(type) && !rootTypesOf(this.schema).includes(type);
    return isInterfaceType(type) || isInputObjectType(type);
  }

  private allTypes(): GraphQLNamedType[] {
    return Object.values(this.schema.getTypeMap());
  }

  /** Two fields of an object may read one key. Two that are sent, or two values of an enum, could not be told apart. */
  private reportCollisions(type: GraphQLNamedType, stated: Map<string, Stated<UpstreamSpelling> | undefined>): void {
    const owners = new Map<UpstreamSpelling, string>();
    for (const [member, spelling] of stated) {
      const value = spelling?.value ?? member;
      const owner = entryOf(owners, isEnumType(type) ? value : String(value), () => member);
      if (owner === member) continue;
      const { block, loc } = spelling ?? stated.get(owner)!;
      const cause = `${type.name}.${owner} and ${type.name}.${member} both have the upstream name ${show(value)}.`;
      const message = `${cause} Give one of them another, with a pair.`;
      this.faults.push({ code: "rename-conflict", message, block, loc, isFatal: true });
    }
  }

  private reportType(name: string, block: Rename, loc: SourceLocation): void {
    const renamable = this.allTypes().flatMap((type) => (membersOf(type).length > 0 ? type.name : []));
    const message = this.schema.getType(name)
      ? `${quote(name)} has no members to rename. Name an object, interface, input or enum type.`
      : `The schema has no type ${quote(name)}. ${didYouMean(name, renamable)}`.trim();
    this.faults.push({ code: "unknown-type", message, block, loc, isFatal: false });
  }

  private reportPair({ member, json, loc }: RenamePair, block: Rename, members: Set<string>): void {
    const names = block.types.map(({ name }) => name);
    const upstream = String(JSON.parse(json));
    const cure = members.has(upstream)
      ? `The schema's name comes first: write "${upstream} = ${member}".`
      : didYouMean(member, members) || "Correct the name, or remove the pair.";
    const subject = names.length > 1 ? `None of ${names.join(", ")} has a` : `${names[0]!} has no`;
    const message = `${names[0] === EVERY_TYPE ? 'No type that "*" covers has a' : subject} member ${quote(member)}. ${cure}`;
    this.faults.push({ code: "unknown-field", message, block, loc, isFatal: true });
  }
}

function membersOf(type: GraphQLNamedType): string[] {
  if (isIntrospectionType(type)) return [];
  if (isEnumType(type)) return type.getValues().map(({ name }) => name);
  return "getFields" in type ? Object.keys(type.getFields()) : [];
}

function mappingOf(type: GraphQLEnumType, changed: ReadonlyMap<string, UpstreamSpelling>): EnumMapping {
  const toUpstream = new Map<unknown, UpstreamSpelling>();
  const fromUpstream = new Map<unknown, unknown>(type.getValues().map(({ name, value }) => [name, value]));
  for (const entry of type.getValues()) {
    const spelling = changed.get(entry.name) ?? entry.name;
    toUpstream.set(entry.value, spelling);
    fromUpstream.set(spelling, entry.value);
  }
  return { toUpstream, fromUpstream };
}

function show(spelling: unknown): string {
  return JSON.stringify(spelling);
}
