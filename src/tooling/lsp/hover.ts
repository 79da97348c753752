import type { Hover, Position } from "vscode-languageserver";
import type * as ast from "../../language/ast.js";
import type { Node } from "../../language/tree.js";
import type { CallInRun } from "../../plan/analysis/imagined-run.js";
import { WiredObject } from "../../plan/analysis/wired-object.js";
import { FieldNeeds } from "../../plan/output/needs.js";
import { describeCall } from "../../std/descriptions/index.js";
import { breakageOf } from "./broken.js";
import { blockMember, functionMember } from "./descriptions.js";
import { rangeOf, type BridgeFile } from "./file.js";
import type { Project } from "./project.js";
import { abridged, type KnownMember } from "./shape.js";
import { declaredBy, type Declared } from "./symbols.js";
import { Values } from "./values.js";
import { wordAt, type NamedWord } from "./words.js";

const MOST_CALLS_LISTED = 20;

const SOURCES: Record<string, string> = {
  input: "The arguments.",
  output: "The result. It is only written.",
  context: "The request's context.",
  const: "The consts of all the files.",
  parent: "The object that this field is on, as it came.",
};

export function hoverAt(project: Project, file: BridgeFile, position: Position): Hover | undefined {
  const word = wordAt(file, file.offsetAt(position));
  if (!word) return undefined;
  const values = new Values(project, [word.block]);
  const declared = declaredBy(project, word);
  const isFunction = word.role === "tool" && !declared;
  const meanings = declared
    ? [describe(project, values, declared)]
    : isFunction
      ? [functionMember(project, { name: word.text })]
      : values.meaningsOf(word);
  const signature = meanings.find((member) => member.signature)?.signature;
  const parts = [
    signature && code(signature),
    meanings.find(({ doc }) => doc)?.doc,
    callsNeededBy(word, values, project),
  ];
  const value = parts.filter(Boolean).join("\n\n");
  return value === "" ? undefined : { contents: { kind: "markdown", value }, range: rangeOf(word.loc) };
}

function describe(project: Project, values: Values, { block, declaration }: Declared): Omit<KnownMember, "name"> {
  if (!declaration) return blockMember(project, block);
  const typed = (text: string): string => [text, values.declared(declaration).type?.() ?? []].flat().join(": ");
  if (declaration.kind === "mapping") return { signature: typed(declaration.iterator), doc: "An element of the list." };
  if (declaration.kind === "index") return { signature: typed(declaration.name), doc: "The element's place, from 0." };
  if (declaration.kind === "alias") return { signature: typed(`alias ${declaration.name}`) };
  const named = project.blockNamedBy(declaration, block);
  if (named) return blockMember(project, named);
  const isFunction = values.facts.wiring.handles.get(declaration)?.meaning?.kind === "tool";
  if (isFunction) return functionMember(project, declaration);
  return { signature: typed(declaration.name), doc: SOURCES[declaration.name] };
}

/** For a bridge's field, or a key of its output. An unfinished block may lack a call, so nothing is said of it. */
function callsNeededBy(word: NamedWord, values: Values, project: Project): string | undefined {
  const { block } = word;
  const path =
    word.role === "field"
      ? []
      : word.role === "key" && word.node.kind !== "pipe" && outputPathOf(word.node, word.index + 1, values);
  if (!path || block.kind !== "bridge") return undefined;
  if ([...project.withAllUsedBy([block])].some((used) => breakageOf(project.fileOf(used)).blocks.has(used)))
    return undefined;

  const calls = new Set<CallInRun>();
  let needs: FieldNeeds | undefined = FieldNeeds.of(values.facts.planOf(block));
  for (const key of path) {
    for (const call of needs.calls) calls.add(call);
    needs = needs.child(String(key));
    if (!needs) return undefined;
  }
  for (const call of needs.allCalls) calls.add(call);
  const lines = [...calls].flatMap((call) => lineFor(call, values) ?? []).sort();
  const subject = path.length > 0 ? "This field needs" : "With every field selected, it needs";
  if (needs.root.isCountless) return `${subject} more calls than can be listed.`;
  if (lines.length === 0) return `${subject} no call.`;
  const more = lines.length > MOST_CALLS_LISTED ? [`- and ${lines.length - MOST_CALLS_LISTED} more`] : [];
  return [
    `${subject} ${lines.length === 1 ? "this call" : "these calls"}:`,
    "",
    ...lines.slice(0, MOST_CALLS_LISTED),
    ...more,
  ].join("\n");
}

/** A tool that never waits, such as `std.str.trim`, is left out. */
function lineFor({ slot, mapping }: CallInRun, values: Values): string | undefined {
  const tool = values.facts.tools.find(slot.call.tool);
  if (tool?.bridge?.sync) return undefined;
  const input = WiredObject.inputOf(slot);
  const { methods = {}, batches } = describeCall(tool, input);
  const routes = Object.entries(methods).map(([key, method]) => `${method} ${input.textAt([key]) ?? ""}`.trimEnd());
  const often = mapping ? (batches === "yes" ? ", batched over the elements" : ", for each element") : "";
  return `- \`${abridged([slot.call.name, ...routes].join(" ")).replace(/[`\r\n]/g, " ")}\`${often}`;
}

/** The keys from the output to the first `length` keys of a target, if it is a part of the output. */
function outputPathOf(writer: ast.Wire | ast.ScopeBlock, length: number, values: Values): ast.Key[] | undefined {
  let path: ast.Key[] = [];
  for (let node: Node | undefined = writer; node; node = values.parentOf(node)) {
    if (node.kind === "call" || node.kind === "alias" || node.kind === "throwData") return undefined;
    if (node.kind !== "wire" && node.kind !== "scope") continue;
    const { handle, path: keys } = node.target;
    path = [...(node === writer ? keys.slice(0, length) : keys), ...path];
    if (handle) return values.facts.wiring.handleOf(handle)!.declaration.source === "output" ? path : undefined;
  }
  return undefined;
}

/** The fence is longer than any run of backticks in the text, which so stays text. */
function code(text: string): string {
  const fence = (text.match(/`+/g) ?? []).reduce(
    (longest, run) => (run.length < longest.length ? longest : `${run}\``),
    "```",
  );
  return `${fence}\n${text}\n${fence}`;
}
