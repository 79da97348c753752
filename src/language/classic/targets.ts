import { entryOf } from "../../support/collections.js";
import type { Key } from "../ast.js";
import { isMapping, type Wire } from "./syntax.js";

/** A line, seen from the object that it sets a field of. */
export interface Field {
  wire: Wire;
  path: Key[];
  /** For a mapping, its element lines. */
  lines: Field[];
  /** For an element line, the name of the item that it reads. */
  item?: string;
}

/** The lines that make up one 1.5 wire. */
export interface Group {
  path: Key[];
  fields: Field[];
  /** If one of them is a mapping, the lines for paths in its elements. */
  below: Field[];
}

export function fieldOf(wire: Wire, path = wire.target.keys): Field {
  return { wire, path, lines: wire.elements.map((element) => fieldOf(element)) };
}

export function lineOf({ wire }: Field): number {
  return wire.loc.startLine;
}

/** Decides which lines count, where several have one target or one lies below another. Gives them in written order. */
export function groupFields(fields: readonly Field[], role: "input" | "output"): Group[] {
  const groups: Group[] = [];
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
export function nestElements(written: readonly Field[], item: string): Field[] {
  const fields: Field[] = written.map((field) => ({ ...field, lines: [...field.lines], item }));
  const { owners, namedAsPrefix } = findPrefixes(fields);
  const indented = new Set<Field>();
  const own: Field[] = [];
  let open: Field | undefined;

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
function findPrefixes(fields: readonly Field[]): { owners: Map<Field, Field>; namedAsPrefix: Set<Field> } {
  const owners = new Map<Field, Field>();
  const namedAsPrefix = new Set<Field>();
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
  fields: readonly Field[],
  depth: number,
  visit: (here: Field[], deeper: Field[]) => boolean,
): void {
  const here = fields.filter(({ path }) => path.length === depth);
  const deeper = fields.filter(({ path }) => path.length > depth);
  if (here.length > 0 && !visit(here, deeper)) return;
  const branches = new Map<Key, Field[]>();
  for (const field of deeper) entryOf(branches, field.path[depth]!, () => []).push(field);
  for (const branch of branches.values()) visitTargets(branch, depth + 1, visit);
}

function within(field: Field, prefix: readonly Key[]): Field {
  return { ...field, path: field.path.slice(prefix.length) };
}
