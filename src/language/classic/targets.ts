import { entryOf } from "../../support/collections.js";
import type { Key } from "../ast.js";
import { isMapping, type Wire } from "./syntax.js";

/** A line, seen from the object that it sets a field of. */
export interface TargetLine {
  wire: Wire;
  path: Key[];
  /** For a mapping, its element lines. */
  lines: TargetLine[];
  /** For an element line, the name of the item that it reads. */
  item?: string;
}

/** The lines that make up one 1.5 wire. */
export interface LineGroup {
  path: Key[];
  fields: TargetLine[];
  /** If one of them is a mapping, the lines for paths in its elements. */
  below: TargetLine[];
}

export function fieldOf(wire: Wire, path = wire.target.keys): TargetLine {
  return { wire, path, lines: wire.elements.map((element) => fieldOf(element)) };
}

export function lineOf({ wire }: TargetLine): number {
  return wire.loc.startLine;
}

/** Decides which lines count, where several have one target or one lies below another. Gives them in written order. */
export function groupFields(fields: readonly TargetLine[], role: "input" | "output"): LineGroup[] {
  const groups: LineGroup[] = [];
  visitTargets(fields, 0, (here, deeper) => {
    const constant = here.find(({ wire }) => wire.constant);
    const counted = role === "input" ? here.slice(-1) : constant ? [constant] : here;
    const { path } = here[0]!;
    const isList = counted.some(({ wire }) => isMapping(wire));
    groups.push({ path, fields: counted, below: isList ? deeper.map((field) => within(field, path)) : [] });
    return role === "input" && !isList;
  });
  return groups.sort((a, b) => lineOf(a.fields[0]!) - lineOf(b.fields[0]!));
}

/** The lines of a mapping's own elements. Those of an inner list move into the line that opens it. */
export function nestElements(written: readonly TargetLine[], item: string): TargetLine[] {
  const fields: TargetLine[] = written.map((field) => ({ ...field, lines: [...field.lines], item }));
  const { owners, namedAsPrefix } = findPrefixes(fields);
  const indented = new Set<TargetLine>();
  const own: TargetLine[] = [];
  let open: TargetLine | undefined;

  for (const field of fields) {
    if (open && field.wire.indent <= open.wire.indent) open = undefined;
    const owner = owners.get(field);
    if (owner && !indented.has(owner)) owner.lines.push(within(field, owner.path));
    else if (!open) own.push(field);
    else indented.add(field);

    if (indented.has(field)) open!.lines.push(field);
    else if (isMapping(field.wire) && field.lines.length === 0 && !namedAsPrefix.has(field)) open ??= field;
  }
  return own;
}

/** The inner list that each line belongs to: `.legs[]` for `.legs.from`. The outermost wins, and then the nearest above. */
function findPrefixes(fields: readonly TargetLine[]): {
  owners: Map<TargetLine, TargetLine>;
  namedAsPrefix: Set<TargetLine>;
} {
  const owners = new Map<TargetLine, TargetLine>();
  const namedAsPrefix = new Set<TargetLine>();
  visitTargets(fields, 0, (here, deeper) => {
    const lists = here.filter(({ wire }) => isMapping(wire));
    let position = 0;
    for (const field of lists.length > 0 ? deeper : []) {
      while (position + 1 < lists.length && lineOf(lists[position + 1]!) < lineOf(field)) position++;
      namedAsPrefix.add(lists[position]!);
      if (!owners.has(field)) owners.set(field, lists[position]!);
    }
    return true;
  });
  return { owners, namedAsPrefix };
}

/** Calls `visit` with the lines for each target and those below it, from the top. It says whether to go on below. */
function visitTargets(
  fields: readonly TargetLine[],
  depth: number,
  visit: (here: TargetLine[], deeper: TargetLine[]) => boolean,
): void {
  const here = fields.filter(({ path }) => path.length === depth);
  const deeper = fields.filter(({ path }) => path.length > depth);
  if (here.length > 0 && !visit(here, deeper)) return;
  const branches = new Map<Key, TargetLine[]>();
  for (const field of deeper) entryOf(branches, field.path[depth]!, () => []).push(field);
  for (const branch of branches.values()) visitTargets(branch, depth + 1, visit);
}

function within(field: TargetLine, prefix: readonly Key[]): TargetLine {
  return { ...field, path: field.path.slice(prefix.length) };
}
