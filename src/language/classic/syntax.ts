/** A classic file as it is written. This tree never leaves the folder: what does is the 1.5 tree made from it. */
import type { Key, Literal, SourceLocation, With } from "../ast.js";

export type Block = ConstBlock | ToolBlock | BridgeBlock;

/** JSON that may run over several lines. */
export interface Json extends Literal {
  /** With its line breaks and comments. */
  written: string;
}

export interface ConstBlock {
  kind: "const";
  name: string;
  value: Json;
  loc: SourceLocation;
}

export interface ToolBlock extends Body {
  kind: "tool";
  name: string;
  base: string;
  onErrors: { value: Json | Path; loc: SourceLocation }[];
}

export interface BridgeBlock extends Body {
  kind: "bridge";
  type: string;
  field: string;
}

export interface Body {
  withLines: Handle[];
  /** The first of the `with` lines for each handle. */
  handles: Map<string, Handle>;
  wires: Wire[];
  loc: SourceLocation;
}

export type Handle = Pick<With, "source" | "name" | "handle" | "loc">;

export interface Path {
  kind: "path";
  /** Never empty. A number is an index. */
  keys: Key[];
  /** Written with `[]` at its end. */
  isList: boolean;
  loc: SourceLocation;
}

export interface Source {
  kind: "source";
  /** The pipes, leftmost first. */
  stages: Path[];
  path: Path;
  loc: SourceLocation;
}

/** One line with `=` or an arrow. */
export interface Wire {
  target: Path;
  constant?: Json;
  /** Those joined by `||`. A constant has none. */
  sources: Source[];
  /** The literal after the last `||`. */
  ifNullish?: Literal;
  /** What follows `??`. */
  ifFailed?: Source | Literal;
  forced: boolean;
  /** For a mapping, all the element lines under it, those of its inner lists too. */
  elements: Wire[];
  indent: number;
  loc: SourceLocation;
}

export interface Comment {
  text: string;
  line: number;
  /** No code stands before it on its line. */
  isAlone: boolean;
}

export function isMapping({ target, sources, ifNullish, ifFailed }: Wire): boolean {
  return target.isList && sources.length === 1 && sources[0]!.path.isList && !ifNullish && !ifFailed;
}

/** Every source of a line, the one after `??` included. */
export function sourcesOf({ sources, ifFailed }: Wire): Source[] {
  return ifFailed?.kind === "source" ? [...sources, ifFailed] : sources;
}

/** The word that a path starts with, which may be a handle. */
export function headOf({ keys }: Path): string {
  return String(keys[0]);
}

/** The tool handle that a path starts with, if it does. */
export function toolOf(path: Path, { handles }: Body): Handle | undefined {
  const handle = handles.get(headOf(path));
  return handle?.source === "tool" ? handle : undefined;
}

/** The tool whose input a bridge's wire sets. A handle alone is the name of an output field. */
export function targetToolOf({ target }: Wire, bridge: Body): Handle | undefined {
  return target.keys.length > 1 ? toolOf(target, bridge) : undefined;
}
