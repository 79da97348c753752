import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { termsOf, type Node } from "../../language/tree.js";
import { traceArguments } from "../facts/argument-flow.js";
import type { CheckContext } from "../context.js";
import { HOST_KEY, urlKeysOf } from "../http-call.js";
import type { Handle } from "../facts/wiring.js";
import { writesOf } from "../../plan/expressions/objects.js";

/** A term whose text becomes part of a URL as it is. */
interface Sink {
  term: Node;
  key: string;
}

/** No client chooses the host that a tool calls, or more than one segment of the path. */
export function argumentsInUrls(context: CheckContext): void {
  const { wiring } = context;
  const sinks: Sink[] = [];
  for (const handle of wiring.handles.values()) {
    if (handle.meaning?.kind !== "tool") continue;
    for (const { statement, path } of writesOf(handle.writings)) {
      const terms = termsOf(statement.value).flatMap(branchesOf);
      for (const term of terms) {
        if (path.length === 1 && goesAsItIs(context, handle, String(path[0]), term)) {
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

function goesAsItIs(context: CheckContext, handle: Handle, key: string, term: Node): boolean {
  if (!urlKeysOf(context, handle).includes(key)) return false;
  if (key === HOST_KEY || term.kind !== "template") return true;
  const tool = context.functionOf(handle);
  return tool !== undefined && !tool.bridge?.urlPaths?.includes(key);
}

function report(context: CheckContext, { term, key }: Sink, { name, steps }: ast.Reference): void {
  const argument = `The argument ${quote(steps.map((step) => step.key).join(".") || name.text)}`;
  let cure = `Wire a template straight to ${quote(key)}, as in "/items/{i.id}": its placeholders are encoded.`;
  if (term.kind === "template") cure = `List ${quote(key)} in the tool's "urlPaths" to have its placeholders encoded.`;
  if (context.isClassic(term)) cure = "Pipe it through a tool that encodes it.";
  const message =
    key === HOST_KEY
      ? `${argument} reaches ${quote(key)}, so a client can choose the host that is called. Choose among constants instead.`
      : `${argument} reaches ${quote(key)} unencoded, so a client can choose the route. ${cure}`;
  context.report(codeFor(key), term, message);
}

function codeFor(key: string): "argument-in-base-url" | "unencoded-path" {
  return key === HOST_KEY ? "argument-in-base-url" : "unencoded-path";
}
