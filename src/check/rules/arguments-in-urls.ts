import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { termsOf, type Node } from "../../language/tree.js";
import { traceArguments } from "../argument-flow.js";
import { isArguments, typeAt } from "../argument-types.js";
import type { Context } from "../context.js";
import { isCustomScalar } from "../schema.js";
import type { Handle } from "../wiring.js";
import { writesOf } from "../writes.js";

/** A term whose text becomes part of a URL as it is. */
interface Sink {
  term: Node;
  key: string;
}

/** No client chooses the host that a tool calls, or more than one segment of the path. */
export function argumentsInUrls(context: Context): void {
  const { wiring } = context;
  const sinks: Sink[] = [];
  for (const handle of wiring.handles.values()) {
    if (handle.meaning?.kind !== "tool") continue;
    for (const { statement, path } of writesOf(handle.writings)) {
      const terms = termsOf(statement.value).flatMap(branchesOf);
      for (const term of terms) {
        if (path.length === 0) checkWholeInput(context, handle, term);
        else if (path.length === 1 && goesAsItIs(context, handle, String(path[0]), term)) {
          sinks.push({ term, key: String(path[0]) });
        }
      }
    }
  }
  for (const node of wiring.nodes) {
    if (node.kind !== "pipe" || node.path.length !== 1) continue;
    const sink = { term: node.source, key: node.path[0]! };
    if (goesAsItIs(context, wiring.handleOf(node.handle)!, sink.key, sink.term)) sinks.push(sink);
  }

  const origins = traceArguments(
    sinks.map(({ term }) => term),
    context,
  );
  for (const sink of sinks) {
    const origin = origins.get(sink.term);
    if (origin) report(context, sink, origin);
  }
}

function branchesOf(term: ast.Term | ast.Control): (ast.Term | ast.Control)[] {
  return term.kind === "ternary" ? [term.whenTrue, term.whenFalse].flatMap(branchesOf) : [term];
}

/** A tool that declares no `urlPaths` but has a `baseUrl` is taken to put its `path` in a URL too. */
function urlKeysOf(context: Context, handle: Handle): readonly string[] {
  const declared = context.functionOf(handle)?.bridge?.urlPaths;
  return ["baseUrl", ...(declared ?? (context.httpSettingsOf(handle).hasBaseUrl ? ["path"] : []))];
}

function goesAsItIs(context: Context, handle: Handle, key: string, term: Node): boolean {
  if (!urlKeysOf(context, handle).includes(key)) return false;
  if (key === "baseUrl" || term.kind !== "template") return true;
  const tool = context.functionOf(handle);
  return tool !== undefined && !tool.bridge?.urlPaths?.includes(key);
}

/** `api <- input` hands over an argument named `baseUrl` too, and any key at all of a JSON argument. */
function checkWholeInput(context: Context, handle: Handle, term: ast.Term | ast.Control): void {
  const type = term.kind === "reference" && context.argumentTypes.typeOf(term);
  if (!type) return;
  const keys = urlKeysOf(context, handle);
  const takesAnyKey = keys.length > 1 && !isArguments(type) && isCustomScalar(type);
  const key = keys.find((candidate) => takesAnyKey || typeAt(type, candidate));
  if (key === undefined) return;
  const cause = `This lets a client set the ${quote(key)} of ${quote(handle.declaration.name)}.`;
  context.report(codeFor(key), term, `${cause} Wire the fields that the tool needs one by one.`);
}

function report(context: Context, { term, key }: Sink, { name, steps }: ast.Reference): void {
  const argument = `The argument ${quote(steps.map((step) => step.key).join(".") || name.text)}`;
  let cure = `Wire a template straight to ${quote(key)}, as in "/items/{i.id}": its placeholders are encoded.`;
  if (term.kind === "template") cure = `List ${quote(key)} in the tool's "urlPaths" to have its placeholders encoded.`;
  if (context.isClassic(term)) cure = "Pipe it through a tool that encodes it.";
  const message =
    key === "baseUrl"
      ? `${argument} reaches "baseUrl", so a client can choose the host that is called. Choose among constants instead.`
      : `${argument} reaches ${quote(key)} unencoded, so a client can choose the route. ${cure}`;
  context.report(codeFor(key), term, message);
}

function codeFor(key: string): "argument-in-base-url" | "unencoded-path" {
  return key === "baseUrl" ? "argument-in-base-url" : "unencoded-path";
}
