import type * as ast from "../../language/ast.js";
import { childrenOf, loneObjectOf, walk, type Node } from "../../language/tree.js";
import { isProtectedKey } from "../../support/keys.js";
import { PathTree } from "./path-tree.js";
import { NOTHING, type Entry, type Expr, type ObjectExpr, type Ranking, type Site, type ToolName } from "../plan.js";
import type { InputLayer, Instance, Scope, Writing } from "./scope.js";
import { planChain } from "./terms.js";

const DEFINE_COST = 2;

/** A wire or a spread with its full path, its scope blocks written out. */
export interface WriteLine {
  statement: ast.Wire | ast.Spread;
  path: ast.Key[];
  /** For each key of the path, the target that spells it: that of the wire, or of a scope block around it. */
  targets: ast.Target[];
}

export function planOutput(scope: Scope): ObjectExpr {
  const statements = scope.block.body.filter(isWriting).filter((statement) => {
    const binding = statement.kind !== "spread" && scope.lookUp(statement.target.handle!.binding);
    return binding && binding.kind === "builtIn";
  });
  return planBuilt(statements, scope, "output", scope.block.loc);
}

export function planElement(mapping: ast.Mapping, scope: Scope): ObjectExpr {
  return planBuilt(relativeWritings(mapping.body), scope, "element", mapping.loc);
}

/**
 * `continue` in a member does what it would in a scope block: inside a mapping it leaves the element out, and
 * elsewhere the key. `tool` is given if the members become keys of its input, so that URLs among them are encoded.
 */
export function planLiteralObject(
  { body, loc }: ast.ObjectLiteral | ast.RaiseWithData,
  scope: Scope,
  tool?: ToolName,
): ObjectExpr {
  const role = scope.mappingDepth > 0 ? "element" : "output";
  return { kind: "object", role, entries: planEntries(body, scope, role, tool), site: scope.site(loc) };
}

/** Where one literal is the whole, as in `define d <- { a: x, b: y }`, its members are the wires: `d.a` needs only `x`. */
function planBuilt(statements: Writing[], scope: Scope, role: ObjectExpr["role"], loc: ast.SourceLocation): ObjectExpr {
  const [first] = statements;
  const isWhole = statements.length === 1 && first?.kind === "wire" && first.target.path.length === 0;
  const literal = isWhole ? loneObjectOf(first.value) : undefined;
  const entries = planEntries(literal?.body ?? statements, scope, role);
  const object: ObjectExpr = { kind: "object", role, entries, site: scope.site(loc) };
  if (literal) scope.planner.document?.note(literal, object);
  return object;
}

/** The `.x` wires, `.x` scope blocks and spreads among the statements. */
export function relativeWritings(statements: readonly ast.Statement[]): Writing[] {
  return statements.filter(isWriting).filter((statement) => statement.kind === "spread" || !statement.target.handle);
}

/** Wires to one path become one entry of alternatives, which stands where the first of them is written. */
export function planEntries(statements: Writing[], scope: Scope, role: ObjectExpr["role"], tool?: ToolName): Entry[] {
  const byPath = new PathTree<WriteLine>();
  const groups: WriteLine[][] = [];
  for (const write of writesOf(statements)) {
    const group = write.statement.kind === "spread" ? [] : byPath.at(write.path).items;
    if (group.push(write) === 1) groups.push(group);
  }
  return groups.map((group) => {
    const values = group.map((write) => planValue(write, scope, tool));
    const value = values.length === 1 ? values[0]! : alternativesOf(values, group, scope, role);
    return entryFor(group, value, scope);
  });
}

/** The wires to a handle, layer by layer, as entries to evaluate in `scope` for one call or instance. */
export function planLayers(instance: Instance, scope: Scope, site: Site, tool?: ToolName): Entry[][] {
  const name = instance.declaration.handle;
  return instance.layers.map((layer) => {
    const { entries, privateLayout } = (layer.planned ??= planLayer(layer, name, tool));
    const hops = scope.level - layer.scope.level;
    if (privateLayout) {
      const frame = scope.read(scope.addSlot("frame", { name, layout: privateLayout, parentHops: hops }), site);
      return relocate(entries, scope, (value) => ({ kind: "within", frame, value }));
    }
    return hops === 0 ? entries : relocate(entries, scope, (value) => ({ kind: "outer", hops, value }));
  });
}

/** The entries with their values evaluated in another frame. */
export function relocate(entries: Entry[], scope: Scope, move: (value: Expr) => Expr): Entry[] {
  const lines = scope.planner.document?.lines;
  return entries.map((entry) => {
    const moved = entry.value.kind === "literal" ? entry : { ...entry, value: move(entry.value) };
    lines?.set(moved, lines.get(entry)!);
    return moved;
  });
}

/** Each call evaluates the wires again, so pipes and mappings in them keep their slots in a frame per call. */
function planLayer(
  { scope, statements }: InputLayer,
  name: string,
  tool?: ToolName,
): NonNullable<InputLayer["planned"]> {
  const kinds = new Set<string>();
  walk(statements, (node) => kinds.add(node.kind));
  if (!kinds.has("pipe") && !kinds.has("mapping")) return { entries: planEntries(statements, scope, "input", tool) };
  const own = scope.inner(name, false);
  return { entries: planEntries(statements, own, "input", tool), privateLayout: own.layout };
}

/** Each wire and spread of a tool block is a layer of its own, so of two wires to one path the last wins. */
export function planBlockLayers(scope: Scope, tool: ToolName): Entry[][] {
  const writes = writesOf(relativeWritings(scope.block.body));
  return writes.map((write) => [entryFor([write], planValue(write, scope, tool), scope)]);
}

/**
 * Joins the layers of a tool's input: its tool blocks first, then the wires of each block that uses it. A later layer's
 * `.a <- x` replaces all that earlier ones wrote at `.a` or beneath it.
 */
export function stackLayers(layers: Entry[][]): Entry[] {
  const earlier = new PathTree<Entry>();
  return layers.flatMap((layer) => {
    const replacing = layer.filter(({ action, path }) => action === "set" && path.length > 0 && earlier.overlaps(path));
    for (const entry of layer) earlier.at(entry.path).items.push(entry);
    return [...replacing.map((entry): Entry => ({ ...entry, action: "clear", value: NOTHING })), ...layer];
  });
}

/** A write through a protected key fails, outside the wire's own `catch`. */
export function guardedEntry(action: Entry["action"], path: ast.Key[], value: Expr, site: Site): Entry {
  const key = path.find(isProtectedKey);
  if (key === undefined) return { action, path, value };
  const message = `Unsafe assignment key: ${key}`;
  return { action, path, value: { kind: "fail", code: "WIRE_ERROR", message, site, after: value } };
}

/** What ranks a wire among those to one path. A tool's own cost is in its metadata, which only a run knows. */
function costOf(term: ast.Term, scope: Scope): Ranking["costs"][number] {
  const cost: Ranking["costs"][number] = { least: 0, tools: [] };
  const add = (node: Node): void => {
    if (node.kind === "mapping") return add(node.source);
    if (node.kind !== "reference" && node.kind !== "call") return childrenOf(node).forEach(add);
    const binding = node.kind === "call" ? scope.instanceFor(node) : scope.lookUp(node.name.binding);
    if (binding.kind !== "instance") return;
    if (binding.meaning.kind === "define") cost.least = DEFINE_COST;
    if (binding.meaning.kind === "tool") cost.tools.push(scope.planner.toolName(binding.declaration));
  };
  add(term);
  return cost;
}

function alternativesOf(values: Expr[], lines: WriteLine[], scope: Scope, role: ObjectExpr["role"]): Expr {
  const costs = lines.map(({ statement }) => costOf(statement.value.first, scope));
  return { kind: "alternatives", values, ranking: { costs, keepsFailure: role !== "input" } };
}

function entryFor(lines: WriteLine[], value: Expr, scope: Scope): Entry {
  const { statement, path } = lines[0]!;
  const entry = guardedEntry(statement.kind === "spread" ? "spread" : "set", path, value, scope.site(statement.loc));
  scope.planner.document?.lines.set(entry, lines);
  return entry;
}

function planValue({ statement, path }: WriteLine, scope: Scope, tool?: ToolName): Expr {
  if (tool && path.length === 0) return planChain(statement, scope, { tool });
  const isInputKey = tool && statement.kind === "wire" && path.length === 1;
  return planChain(statement, scope, isInputKey ? { tool, key: String(path[0]) } : undefined);
}

/** The wires and spreads among `statements` and in their scope blocks. */
export function writesOf(
  statements: readonly ast.Statement[],
  above: Omit<WriteLine, "statement"> = { path: [], targets: [] },
): WriteLine[] {
  return statements.filter(isWriting).flatMap((statement) => {
    if (statement.kind === "spread") return { ...above, statement };
    const { target } = statement;
    const path = [...above.path, ...target.path];
    const targets = [...above.targets, ...target.path.map(() => target)];
    return statement.kind === "wire" ? { statement, path, targets } : writesOf(statement.body, { path, targets });
  });
}

function isWriting(statement: ast.Statement): statement is Writing {
  return statement.kind === "wire" || statement.kind === "scope" || statement.kind === "spread";
}
