/** What the text says of the input of each call: which wires may give a key, once later ones have hidden earlier ones. */
import type * as ast from "../../language/ast.js";
import { termsOf, type Node } from "../../language/tree.js";
import type { Library } from "../../plan/library.js";
import type { Writing } from "../../plan/expressions/scope.js";
import { entryOf } from "../../support/collections.js";
import { isRecord } from "../../support/keys.js";
import type { HandleCall, Handle, WiringIndex } from "./wiring.js";
import { writesOf } from "../../plan/expressions/objects.js";

export type Path = readonly string[];

/** One step in building an object: a spread, a piped value, or the wires of one layer to one path. */
export interface Entry {
  path: Path;
  /** Where a finding about it is reported. */
  at: ast.Wire | ast.Spread | ast.Pipe;
  /** All that may give its value. */
  terms: Node[];
  /** Its value, if that is a literal or a const. */
  constant: unknown;
  /** Equal for the entries of one layer. */
  layer: unknown;
}

/** The entries of one tool block or one body, in the order in which they are applied. */
export class Entries {
  private readonly positions = new Map<string | undefined, number[]>();

  constructor(readonly all: readonly Entry[]) {
    all.forEach(({ path }, position) => entryOf(this.positions, path[0], () => []).push(position));
  }

  /** Those that may write the top-level key: its own, root wires and spreads. */
  touching(key: string): Entry[] {
    const positions = [key, undefined].flatMap((first) => this.positions.get(first) ?? []);
    return positions.sort((a, b) => a - b).map((position) => this.all[position]!);
  }

  keys(): string[] {
    const ofConstants = (this.positions.get(undefined) ?? []).flatMap((at) => keysOf(this.all[at]!.constant));
    return [...this.positions.keys(), ...ofConstants].filter((key) => key !== undefined);
  }
}

/** An object that is built in layers. */
export class Layers {
  constructor(readonly groups: readonly Entries[]) {}

  /**
   * The entries that may give the value at `path`, the last first. Within one layer, an object that is wired over
   * another is merged with it, so with `isObject` a wire hides only the layers before its own.
   */
  writersOf(path: Path, isObject = false): Entry[] {
    const writers: Entry[] = [];
    let lastLayer: unknown;
    for (const entry of this.touching(path[0]!).reverse()) {
      if (lastLayer !== undefined && entry.layer !== lastLayer) break;
      if (!startsWith(path, entry.path)) continue;
      const rest = path.slice(entry.path.length);
      if (entry.constant === undefined || valueAt(entry.constant, rest) !== undefined) writers.push(entry);
      if (rest.length > 0 && valueAt(entry.constant, rest.slice(0, 1)) !== undefined) break;
      if (entry.at.kind === "spread" || entry.path.length === 0) continue;
      if (rest.length === 0 && !isObject) break;
      lastLayer = entry.layer;
    }
    return writers;
  }

  /** The last entry that spells out `path` or a key beneath it, as a target or inside a constant. */
  authorOf(path: Path): Entry | undefined {
    const spells = (entry: Entry): boolean => entry.path.length >= path.length || entry.constant !== undefined;
    const beneath = this.keysAt(path).map((key) => this.authorOf([...path, key]));
    return this.writersOf(path, true).find(spells) ?? beneath.find(Boolean);
  }

  /** Whether anything may give `path` a value, a root wire of unknown data included. */
  mayHave(path: Path): boolean {
    return this.writersOf(path).length > 0 || this.authorOf(path) !== undefined;
  }

  /** The value at `path`, if the entry that has the last word is a constant. */
  constantAt(path: Path): unknown {
    const [last] = this.writersOf(path);
    return last && valueAt(last.constant, path.slice(last.path.length));
  }

  /** The keys that the text spells directly beneath `path`. A later wire may hide some of them. */
  keysAt(path: Path): string[] {
    if (path.length === 0) return [...new Set(this.groups.flatMap((group) => group.keys()))];
    const keys = this.touching(path[0]!).flatMap((entry) => {
      if (startsWith(path, entry.path)) return keysOf(valueAt(entry.constant, path.slice(entry.path.length)));
      return startsWith(entry.path, path) ? entry.path[path.length]! : [];
    });
    return [...new Set(keys)];
  }

  private touching(key: string): Entry[] {
    return this.groups.flatMap((group) => group.touching(key));
  }
}

/** A call, with its input. Wiring a handle inside a mapping gives it another. */
export interface ToolInput extends HandleCall {
  layers: Layers;
  /** The references, forces or the pipe that make this call. */
  readers: (ast.Reference | ast.Force | ast.Pipe)[];
}

export class ToolInputs {
  /** Of the tools and defines that something reads. */
  readonly all: ToolInput[] = [];
  private readonly consts = new Map<ast.Const, unknown>();
  private readonly ofBlocks = new Map<ast.ToolBlock, Entries>();
  private readonly ofHandles = new Map<Handle, Map<ast.Mapping | undefined, Entries>>();

  constructor(
    private readonly wiring: WiringIndex,
    private readonly library: Library,
  ) {
    const byLastLayer = new Map<Entries | Handle, ToolInput>();
    for (const node of wiring.nodes) {
      if (node.kind !== "reference" && node.kind !== "force" && node.kind !== "pipe") continue;
      const handle = wiring.handleOf(
        node.kind === "reference" ? node.name : node.kind === "force" ? node.target : node.handle,
      );
      if (!handle?.meaning || handle.meaning.kind === "parent" || !wiring.isLive(node)) continue;
      const wired = this.wiredAround(node, handle);
      if (node.kind === "pipe") wired.push(pipedBy(node));
      const input = entryOf(byLastLayer, wired.at(-1) ?? handle, () => {
        const blocks = handle.meaning?.kind === "tool" ? handle.meaning.blocks : [];
        const layers = new Layers([...blocks.map((block) => this.ofBlock(block)), ...wired]);
        return { node: node.kind === "pipe" ? node : handle.declaration, handle, layers, readers: [] };
      });
      if (input.readers.push(node) === 1) this.all.push(input);
    }
  }

  /** In a tool block each wire is a layer. Elsewhere, wires to one path are alternatives that stand where the first does. */
  entriesOf(writings: readonly Writing[], isToolBlock = false): Entries {
    const entries = new Map<unknown, Entry>();
    for (const { statement, path: keys } of writesOf(writings)) {
      const path = keys.map(String);
      const identity = isToolBlock || statement.kind === "spread" ? statement : JSON.stringify(path);
      const layer = isToolBlock ? statement : writings;
      const entry = entryOf(entries, identity, () => ({ path, at: statement, terms: [], constant: undefined, layer }));
      entry.constant = entry.at === statement ? this.constantOf(statement.value) : undefined;
      entry.terms.push(...termsOf(statement.value));
    }
    return new Entries([...entries.values()]);
  }

  /** The value of a chain that is one literal, or one const or a part of it. */
  constantOf(chain: ast.Chain): unknown {
    const { first, fallbacks } = chain;
    if (first.kind !== "reference" || fallbacks.length > 0) return constantOf(chain);
    if (this.wiring.handleOf(first.name)?.declaration.source !== "const") return undefined;
    const [name = "", ...path] = first.steps.map(({ key }) => key);
    const block = this.library.consts.get(name);
    return (
      block &&
      valueAt(
        entryOf(this.consts, block, (): unknown => JSON.parse(block.json)),
        path,
      )
    );
  }

  private ofBlock(block: ast.ToolBlock): Entries {
    return entryOf(this.ofBlocks, block, () => this.entriesOf(this.wiring.resultOf(block), true));
  }

  /** The wires to the handle in its own body, and then in each mapping around the reader. */
  private wiredAround(reader: Node, handle: Handle): Entries[] {
    const byMapping = entryOf(this.ofHandles, handle, () => {
      const writings = new Map<ast.Mapping | undefined, Writing[]>();
      for (const line of handle.writings) entryOf(writings, this.wiring.mappingAround(line), () => []).push(line);
      return new Map([...writings].map(([mapping, lines]) => [mapping, this.entriesOf(lines)]));
    });
    const mappings = [this.wiring.mappingAround(reader)];
    while (mappings[0]) mappings.unshift(this.wiring.mappingAround(mappings[0]));
    return mappings.flatMap((mapping) => byMapping.get(mapping) ?? []);
  }
}

function pipedBy(pipe: ast.Pipe): Entries {
  const path = pipe.path.length > 0 ? pipe.path : ["in"];
  return new Entries([{ path, at: pipe, terms: [pipe.source], constant: undefined, layer: pipe }]);
}

function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((key, depth) => key === path[depth]);
}

function keysOf(json: unknown): string[] {
  return isRecord(json) ? Object.keys(json) : [];
}

function valueAt(json: unknown, path: Path): unknown {
  return path.reduce(
    (holder, key) =>
      holder && typeof holder === "object" && Object.hasOwn(holder, key) ? holder[key as never] : undefined,
    json,
  );
}

/** The value of a chain that is one literal and nothing else. */
export function constantOf({ first, fallbacks }: ast.Chain): unknown {
  return first.kind === "literal" && fallbacks.length === 0 ? JSON.parse(first.json) : undefined;
}
