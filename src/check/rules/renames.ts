import { getNamedType, isCompositeType, isEnumType, type GraphQLObjectType } from "graphql";
import { isHandWritten } from "../../fields/resolvers.js";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import type { CheckContext } from "../context.js";
import type { BridgedSchema } from "../facts/schema.js";

/** Every `rename` fits the schema, and the wires use the names that it leaves them. */
export function renames(context: CheckContext): void {
  const { schema, library, wiring } = context;
  if (!schema) return;
  for (const { code, message, block, loc } of schema.renames.faults) {
    context.add({ code, message, block: library.positions.get(block)!, loc });
  }
  if (schema.renames.isEmpty) return;
  for (const node of wiring.nodes) {
    if (node.kind !== "binary" || !["==", "!="].includes(node.operator)) continue;
    checkComparison(context, schema, node.left, node.right);
    checkComparison(context, schema, node.right, node.left);
  }
  checkParentReads(context, schema);
}

/** Wires see an argument in the upstream's spelling, so a test for the schema's never holds. */
function checkComparison(context: CheckContext, schema: BridgedSchema, read: ast.Term, constant: ast.Term): void {
  const type = context.argumentTypes.typeOf(read);
  if (!isEnumType(type) || constant.kind !== "literal") return;
  const mapping = schema.renames.enumOf(type.name);
  const given: unknown = JSON.parse(constant.json);
  if (!mapping || given === null) return;
  const spellings = [...mapping.toUpstream.values()];
  if (spellings.some((spelling) => spelling === given)) return;
  const cure = mapping.fromUpstream.has(given)
    ? `Write ${JSON.stringify(mapping.toUpstream.get(mapping.fromUpstream.get(given)))}.`
    : context.suggest(typeof given === "string" ? given : constant.json, () => spellings.map(String));
  const cause = `Wires see ${type.name} in the upstream's spelling, which has no ${constant.json}.`;
  context.report("wrong-constant", constant, `${cause} ${cure}`);
}

/** `parent` shows data as it came, so the schema's name of a renamed field finds nothing there. */
function checkParentReads(context: CheckContext, schema: BridgedSchema): void {
  const { wiring } = context;
  const reads = wiring.nodes.filter(
    (node): node is ast.Reference =>
      node.kind === "reference" && wiring.handleOf(node.name)?.meaning?.kind === "parent",
  );
  const wiredKeys = new Set(reads.length > 0 ? keysWiredIn(context) : []);
  const handMade = reads.length > 0 ? typesMadeByHand(schema) : new Set();
  for (const read of reads) {
    const bridge = wiring.blockOf(read);
    const key = read.steps[0]?.key;
    if (bridge.kind !== "bridge" || key === undefined || wiredKeys.has(key)) continue;
    const owners = schema.sourcesOf(bridge).filter((owner) => key in owner.getFields());
    const isSupplied = (owner: GraphQLObjectType): boolean =>
      handMade.has(owner) ||
      Object.keys(owner.getFields()).some((name) => schema.renames.keyOf(owner.name, name) === key);
    if (owners.length === 0 || owners.some(isSupplied)) continue;
    const upstream = schema.renames.keyOf(owners[0]!.name, key);
    // With "parent.user_id ?? parent.id", the author has thought of both.
    if (reads.some((other) => other.steps[0]?.key === upstream && wiring.blockOf(other) === bridge)) continue;
    const cause = `"parent" shows the data as it came, where ${owners[0]!.name}.${key} is ${quote(upstream)}.`;
    context.report("renamed-parent-key", read, `${cause} Read that key.`);
  }
}

/** The keys that wires may give an object of some output. Those of a call's input never reach a `parent`. */
function keysWiredIn({ wiring }: CheckContext): unknown[] {
  const inputs = new Set<Node>();
  const addInput = (line: Node): void => {
    inputs.add(line);
    if (line.kind === "scope") line.body.forEach(addInput);
    if (line.kind === "wire" && line.value.first.kind === "object") line.value.first.body.forEach(addInput);
  };
  for (const node of wiring.nodes) if (node.kind === "call") node.body.forEach(addInput);
  for (const { declaration, writings } of wiring.handles.values()) {
    if (declaration.source !== "output") writings.forEach(addInput);
  }
  return wiring.nodes.flatMap((node) =>
    (node.kind === "wire" || node.kind === "scope") && !inputs.has(node) ? node.target.path : [],
  );
}

/** The types whose objects may come from hand-written resolvers, which use the schema's names. */
function typesMadeByHand(bridged: BridgedSchema): Set<GraphQLObjectType> {
  const types = new Set<GraphQLObjectType>();
  for (const owner of Object.values(bridged.schema.getTypeMap()).filter(isCompositeType)) {
    for (const member of [...bridged.membersOf(owner).values()].flat()) {
      const type = getNamedType(member.field.type);
      if (!isCompositeType(type) || !isHandWritten(member.field.resolve) || bridged.bridgeOf(member)) continue;
      for (const made of bridged.objectTypesOf(type)) types.add(made);
    }
  }
  return types;
}
