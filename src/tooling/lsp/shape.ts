/** What is known of a value, in one form for every source: the schema, an API, a tool's settings, JSON and wires. */
import type { Location } from "vscode-languageserver";
import type { InputDescription } from "../../std/descriptions/description.js";
import { isRecord } from "../../support/keys.js";

/** Its parts are functions, since types contain one another, and only the path to the cursor is ever followed. */
export interface KnownShape {
  type?: () => string | undefined;
  members?: () => KnownMember[];
  element?: () => KnownShape;
  /** The constants that it may be, each named by its JSON text. */
  values?: () => KnownMember[];
}

export interface KnownMember {
  name: string;
  /** What choosing it types, if that is not its name. */
  text?: string;
  /** Such as `Post.title: String!`. */
  signature?: string;
  doc?: string | null;
  isDeprecated?: boolean;
  /** It is explained where it is written, but is not offered. */
  isHidden?: boolean;
  /** Of the constants that a value may be, this is the one that the text means, though it spells it otherwise. */
  isWritten?: boolean;
  /** The same for all the members that stand for one declaration. */
  identity?: unknown;
  place?: () => Location | undefined;
  shape?: () => KnownShape;
}

export const UNKNOWN: KnownShape = {};

/** A value that may be any of these. Members of one name all stay, the one from the first shape first. */
export function anyOf(shapes: readonly KnownShape[]): KnownShape {
  if (shapes.length <= 1) return shapes[0] ?? UNKNOWN;
  return {
    type: () => shapes.map((shape) => shape.type?.()).find(Boolean),
    members: () => shapes.flatMap(membersOf),
    element: () => anyOf(shapes.map(elementOf)),
    values: () => shapes.flatMap((shape) => shape.values?.() ?? []),
  };
}

export function membersOf(shape: KnownShape): KnownMember[] {
  return shape.members?.() ?? [];
}

export function membersNamed(shape: KnownShape, name: string): KnownMember[] {
  return membersOf(shape).filter((member) => member.name === name);
}

export function elementOf(shape: KnownShape): KnownShape {
  return shape.element?.() ?? UNKNOWN;
}

export function shapeAt(shape: KnownShape, path: readonly (string | number)[]): KnownShape {
  const step = (holder: KnownShape, key: string | number): KnownShape =>
    typeof key === "number"
      ? elementOf(holder)
      : anyOf(membersNamed(holder, key).map((member) => member.shape?.() ?? UNKNOWN));
  return path.reduce(step, shape);
}

export function shapeOfJson(json: unknown): KnownShape {
  if (Array.isArray(json)) return { element: () => shapeOfJson(json[0]) };
  if (!isRecord(json)) return UNKNOWN;
  const toMember = ([name, value]: [string, unknown]): KnownMember => ({
    name,
    signature: `${name} = ${abridged(JSON.stringify(value))}`,
    shape: () => shapeOfJson(value),
  });
  return { members: () => Object.entries(json).map(toMember) };
}

export function shapeOfSettings(inputs: Record<string, InputDescription> = {}): KnownShape {
  const toMember = ([name, { doc, members, choices = [] }]: [string, InputDescription]): KnownMember => ({
    name,
    doc,
    shape: () => ({
      ...shapeOfSettings(members),
      values: () => choices.map((word) => ({ name: JSON.stringify(word) })),
    }),
  });
  return { members: () => Object.entries(inputs).map(toMember) };
}

export function abridged(text: string, most = 200): string {
  return text.length > most ? `${text.slice(0, most).replace(/[\uD800-\uDBFF]$/, "")}…` : text;
}
