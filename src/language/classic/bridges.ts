import { entryOf } from "../../support/collections.js";
import type * as ast from "../ast.js";
import { FORMAT } from "../document.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { Problem } from "../problem.js";
import { Builder, chain, constantOf, nameAt, reference, startOf } from "./builder.js";
import { lowerAlternatives, type Operand } from "./fallbacks.js";
import type { Ledger } from "./ledger.js";
import { headOf, isMapping, sourcesOf, targetToolOf, toolOf } from "./syntax.js";
import type { BridgeBlock, Handle, Path, Source, Wire } from "./syntax.js";
import { fieldOf, groupFields, lineOf, nestElements, type TargetLine, type LineGroup } from "./targets.js";
import { literalOf } from "./values.js";

/** Where statements are being added: the bridge's own body, or a mapping's. */
interface Destination {
  body: ast.Statement[];
  /** The handle that targets start with. In a mapping they start with a dot. */
  handle?: string;
  /** How many mappings lie around it, and how many levels of any kind. */
  lists: number;
  depth: number;
}

export function lowerBridge(bridge: BridgeBlock, ledger: Ledger): ast.Bridge {
  const { type, field, loc } = bridge;
  return { kind: "bridge", format: FORMAT, type, field, body: new BridgeLowering(bridge, ledger).lower(), loc };
}

class BridgeLowering {
  private readonly builder: Builder;
  private readonly inputs = new Map<Handle, LineGroup[]>();
  /** For each tool that is piped through, the handle that the pipes use and the wires that they get. */
  private readonly pipes = new Map<Handle, { name: string; groups: LineGroup[] }>();
  private readonly forcedPipes = new Set<Source>();
  private readonly forced = new Set<string>();
  /** The handles and aliases that hold the value of a pipe which must be called only once. */
  private readonly held = new Map<Source, string>();
  private readonly added = new Map<"input" | "output", string>();
  private readonly uses: Map<Handle, number>;
  private readonly items: string[] = [];

  constructor(
    private readonly bridge: BridgeBlock,
    private readonly ledger: Ledger,
  ) {
    this.builder = new Builder(bridge.handles.keys(), ledger);
    this.uses = countUses(bridge);
  }

  lower(): ast.Statement[] {
    const { bridge, builder } = this;
    for (const handle of bridge.handles.values()) {
      const line = builder.declare(handle);
      if (handle.source === "input" && !this.added.has("input")) this.added.set("input", line.handle);
    }

    const outputs: Wire[] = [];
    const inputs = new Map<Handle, TargetLine[]>();
    for (const wire of bridge.wires) {
      const tool = targetToolOf(wire, bridge);
      if (tool) entryOf(inputs, tool, () => []).push(fieldOf(wire, wire.target.keys.slice(1)));
      else outputs.push(wire);
      if (!tool && wire.forced && wire.sources[0]!.stages.length > 0) this.forcedPipes.add(wire.sources[0]!);
    }

    const byFirstLine = new Map<Wire, [group: LineGroup, tool?: Handle]>();
    for (const group of groupFields(this.outputFields(outputs), "output"))
      byFirstLine.set(group.fields[0]!.wire, [group]);
    for (const [tool, fields] of inputs) {
      this.inputs.set(tool, groupFields(fields, "input"));
      for (const group of this.inputs.get(tool)!) byFirstLine.set(group.fields[0]!.wire, [group, tool]);
    }

    for (const wire of bridge.wires) {
      const [group, tool] = byFirstLine.get(wire) ?? [];
      if (group) this.addWire(group, this.topLevel(tool ? this.nameOf(tool) : this.builtIn("output")));
      if (wire.forced) this.addForce(wire);
    }
    for (const [tool, { name, groups }] of this.pipes) {
      if (name !== this.nameOf(tool)) for (const group of groups) this.addWire(group, this.topLevel(name));
    }
    return [...builder.head, ...builder.body];
  }

  private outputFields(wires: Wire[]): TargetLine[] {
    const { field } = this.bridge;
    const namesWholeResult = wires.every(({ target }) => headOf(target) === field);
    return wires.map((wire) => {
      const isWholeResult = namesWholeResult && wire.target.keys.length === 1;
      return fieldOf(wire, isWholeResult ? [] : this.withoutPrefix(wire.target, [field]));
    });
  }

  /** The keys of a path, less a first word that stands for the arguments or the result themselves. */
  private withoutPrefix(path: Path, prefixes: string[]): ast.Key[] {
    const head = headOf(path);
    const isPrefix = prefixes.includes(head) && !this.bridge.handles.has(head) && typeof path.keys[1] === "string";
    return isPrefix ? path.keys.slice(1) : path.keys;
  }

  private addWire(group: LineGroup, into: Destination): void {
    const { path, fields, below } = group;
    const { target, constant, loc } = fields[0]!.wire;
    if (into.depth + path.length > MAX_NESTING) throw new Problem(TOO_DEEP, target.loc);
    for (const { wire, lines } of fields) this.ledger.keep(wire, lines.length + below.length);
    this.ledger.countCopy((fields.length - 1) * below.length, loc);
    const value = constant ? constantOf(constant) : { value: this.joinLines(group, into) };
    const handle = into.handle !== undefined && { handle: nameAt(into.handle, target.loc) };
    into.body.push({ kind: "wire", target: { ...handle, path, loc: target.loc }, ...value, loc });
  }

  /** One chain for all the lines of a target. Those that read no tool come first. */
  private joinLines(group: LineGroup, into: Destination): ast.Chain {
    const { fields } = group;
    const readsTool = ({ wire, item }: TargetLine): boolean =>
      !item && wire.sources.some((source) => this.firstToolOf(source));
    const ordered = [...fields.filter((field) => !readsTool(field)), ...fields.filter(readsTool)];
    const sources = ordered.flatMap((field) => {
      const operands = field.wire.sources.map((source) => this.lowerSource(source, into, field.item));
      const hasElements = isMapping(field.wire) && field.lines.length + group.below.length > 0;
      return hasElements ? this.lowerMapping(operands[0]!, field, group, into) : operands;
    });

    const ifNullish = fields.find(({ wire }) => wire.ifNullish)?.wire.ifNullish;
    const last = fields.find(({ wire }) => wire.ifFailed)?.wire.ifFailed;
    const ifFailed =
      last?.kind === "literal"
        ? { term: literalOf(last), canFail: false, name: "" }
        : last && this.lowerSource(last, into);
    return lowerAlternatives(
      { sources, ifNullish: ifNullish && literalOf(ifNullish), ifFailed },
      this.builder,
      into.body,
    );
  }

  private lowerMapping(
    list: Operand,
    { wire, lines }: TargetLine,
    { path, below }: LineGroup,
    outer: Destination,
  ): Operand {
    const { builder } = this;
    const source = builder.named(list.name, list.term, outer.body);
    const iterator = (this.items[outer.lists] ??= builder.freshName("e"));
    const into: Destination = { body: [], lists: outer.lists + 1, depth: outer.depth + Math.max(1, path.length) };
    const fields = [...nestElements(lines, iterator), ...below].sort((a, b) => lineOf(a) - lineOf(b));
    for (const group of groupFields(fields, "output")) this.addWire(group, into);
    const term: ast.Mapping = {
      kind: "mapping",
      id: builder.nextId(),
      source,
      iterator,
      body: into.body,
      loc: wire.loc,
    };
    return { term, canFail: true, name: `${list.name}_mapped` };
  }

  private lowerSource(source: Source, into: Destination, item?: string): Operand {
    const { builder } = this;
    const { stages, path, loc } = source;
    if (item)
      return {
        term: builder.read({ name: item, canFail: false }, path.keys, loc, into.body),
        canFail: false,
        name: aliasNameOf(path),
      };
    if (stages.length === 0) return { ...this.readPath(path, into.body), name: aliasNameOf(path) };

    const name = `${headOf(stages[0]!)}_result`;
    const isHeld = this.forcedPipes.has(source) || into.lists > 0;
    if (!isHeld) return { term: this.lowerPipe(stages, source), canFail: true, name };
    const holder = entryOf(this.held, source, () =>
      this.forcedPipes.has(source)
        ? this.addForcedPipe(source)
        : builder.named(name, this.lowerPipe(stages, source), builder.body).name.text,
    );
    return { term: reference(holder, [], loc), canFail: true, name };
  }

  private readPath(path: Path, body: ast.Statement[]): { term: ast.Reference | ast.Ternary; canFail: boolean } {
    const line = this.builder.lineOf(headOf(path));
    const canFail = line?.source === "tool";
    const keys = line ? path.keys.slice(1) : this.withoutPrefix(path, [this.bridge.field, "i"]);
    const name = line?.handle ?? this.builtIn("input");
    return { term: this.builder.read({ name, canFail }, keys, path.loc, body), canFail };
  }

  private lowerPipe(stages: Path[], { path, loc }: Source): ast.Reference | ast.Pipe {
    const { builder } = this;
    const value = builder.named(aliasNameOf(path), this.readPath(path, builder.body).term, builder.body);
    return stages.reduceRight<ast.Reference | ast.Pipe>((source, stage) => {
      const handle = nameAt(this.pipeFor(toolOf(stage, this.bridge)!).name, stage.loc);
      const keys = stage.keys.slice(1);
      const indexes = keys.flatMap((key, step) => (typeof key === "number" ? step : []));
      return { kind: "pipe", handle, path: keys.map(String), ...(indexes.length > 0 && { indexes }), source, loc };
    }, value);
  }

  /** A pipe gets the wires to its tool, less those that pipe through it. If there are any, it needs a handle of its own. */
  private pipeFor(tool: Handle): { name: string; groups: LineGroup[] } {
    return entryOf(this.pipes, tool, () => {
      const pipesThrough = ({ wire }: TargetLine): boolean =>
        sourcesOf(wire).some(({ stages }) => stages.some((stage) => headOf(stage) === tool.handle));
      const all = this.inputs.get(tool) ?? [];
      const groups = all.filter(({ fields, below }) => !fields.some(pipesThrough) && !below.some(pipesThrough));
      return { name: groups.length === all.length ? this.nameOf(tool) : this.addHandle(tool, "pipe"), groups };
    });
  }

  /** 1.5 can force a handle but not a pipe, so the leftmost stage becomes a handle with the wires that it would get. */
  private addForcedPipe(source: Source): string {
    const { stages, loc } = source;
    const stage = stages[0]!;
    const tool = toolOf(stage, this.bridge)!;
    const path = stage.keys.length > 1 ? stage.keys.slice(1) : ["in"];
    const { groups } = this.pipeFor(tool);
    this.ledger.countCopy(groups.length, loc);
    const others = groups.filter((group) => path.some((key, step) => key !== group.path[step]));
    const hasNoOtherUse = this.uses.get(tool) === 1 && others.length === groups.length;
    const name = hasNoOtherUse ? this.nameOf(tool) : this.addHandle(tool, "forced");
    if (!hasNoOtherUse) for (const group of others) this.addWire(group, this.topLevel(name));
    const value = chain(this.lowerPipe(stages.slice(1), source));
    this.builder.body.push({
      kind: "wire",
      target: { handle: nameAt(name, stage.loc), path, loc: stage.loc },
      value,
      loc,
    });
    return name;
  }

  private addForce(wire: Wire): void {
    const first = wire.sources[0]!;
    const tool = targetToolOf(wire, this.bridge) ?? this.firstToolOf(first);
    if (!tool) return;
    const name = this.forcedPipes.has(first)
      ? entryOf(this.held, first, () => this.addForcedPipe(first))
      : this.nameOf(tool);
    if (this.forced.has(name)) return;
    this.forced.add(name);
    this.builder.body.push({ kind: "force", target: nameAt(name, wire.loc), critical: false, loc: wire.loc });
  }

  private firstToolOf({ stages, path }: Source): Handle | undefined {
    return toolOf(stages[0] ?? path, this.bridge);
  }

  private addHandle(tool: Handle, purpose: string): string {
    return this.builder.add({ ...tool, handle: this.builder.freshName(`${tool.handle}_${purpose}`) }).handle;
  }

  private builtIn(source: "input" | "output"): string {
    return entryOf(this.added, source, () => {
      const loc = startOf(this.bridge.loc);
      return this.builder.add({ source, name: source, handle: this.builder.freshName(source[0]!), loc }).handle;
    });
  }

  private nameOf({ handle }: Handle): string {
    return this.builder.lineOf(handle)!.handle;
  }

  private topLevel(handle: string): Destination {
    return { body: this.builder.body, handle, lists: 0, depth: 0 };
  }
}

/** How often each tool is read, piped through or forced. */
function countUses(bridge: BridgeBlock): Map<Handle, number> {
  const uses = new Map<Handle, number>();
  for (const wire of bridge.wires) {
    const read = sourcesOf(wire).flatMap(({ stages, path }) => [...stages, path].map((part) => toolOf(part, bridge)));
    for (const tool of [...read, wire.forced && targetToolOf(wire, bridge)]) {
      if (tool) uses.set(tool, (uses.get(tool) ?? 0) + 1);
    }
  }
  return uses;
}

/** `stops[1].town` is held in `stops_town`. */
function aliasNameOf({ keys }: Path): string {
  return `${keys[0]!}_${keys.length > 1 ? keys.at(-1)! : "value"}`;
}
