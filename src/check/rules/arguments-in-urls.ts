import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import { traceArguments } from "../facts/argument-flow.js";
import type { CheckContext } from "../context.js";
import type { ToolCall } from "../facts/tool-input.js";

/** A term whose text becomes part of a URL as it is. */
interface Sink {
  call: ToolCall;
  term: Node;
  key: string;
}

/** No client chooses the host that a tool calls, or more than one segment of the path. */
export function argumentsInUrls(context: CheckContext): void {
  const sinks = context.inputs.all
    .flatMap((call) => call.urlKeys.map((key) => ({ call, key })))
    .flatMap(({ call, key }) =>
      context.inputs
        .termsAt(call.input, [key])
        .flatMap(branchesOf)
        .map((term) => ({ call, key, term })),
    )
    .filter((sink) => !isEncoded(context, sink));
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

/** A function that the check can't see may list the key in its `urlPaths`, so it gets the benefit of the doubt. */
function isEncoded(context: CheckContext, { call, key, term }: Sink): boolean {
  if (key === call.hostKey || term.kind !== "template") return false;
  const tool = context.functionOf(call.handle);
  return tool === undefined || Boolean(tool.bridge?.urlPaths?.includes(key));
}

function report(context: CheckContext, { call, term, key }: Sink, { name, steps }: ast.Reference): void {
  const argument = `The argument ${quote(steps.map((step) => step.key).join(".") || name.text)}`;
  let cure = `Wire a template straight to ${quote(key)}, as in "/items/{i.id}": its placeholders are encoded.`;
  if (term.kind === "template") cure = `List ${quote(key)} in the tool's "urlPaths" to have its placeholders encoded.`;
  if (context.isClassic(term)) cure = "Pipe it through a tool that encodes it.";
  const message =
    key === call.hostKey
      ? `${argument} reaches ${quote(key)}, so a client can choose the host that is called. Choose among constants instead.`
      : `${argument} reaches ${quote(key)} unencoded, so a client can choose the route. ${cure}`;
  context.report(key === call.hostKey ? "argument-in-base-url" : "unencoded-path", term, message);
}
