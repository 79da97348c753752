import { getNamedType, isListType } from "graphql";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { termsOf, type Node } from "../../language/tree.js";
import { describeArgument, traceArguments } from "../facts/argument-flow.js";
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
  if (term.kind === "group") return termsOf(term.value).flatMap(branchesOf);
  return term.kind === "ternary" ? [term.whenTrue, term.whenFalse].flatMap(branchesOf) : [term];
}

/** A function that the check can't see may list the key in its `urlPaths`, so it gets the benefit of the doubt. */
function isEncoded(context: CheckContext, { call, key, term }: Sink): boolean {
  if (key === call.hostKey || !isStraightTemplate(context, term)) return false;
  const tool = context.functionOf(call.handle);
  return tool === undefined || Boolean(tool.bridge?.urlPaths?.includes(key));
}

/** A template in an object that an alias holds is filled in before it is known to be a URL. */
function isStraightTemplate({ wiring }: CheckContext, term: Node): boolean {
  return wiring.plan.plannedFor(term).some((expr) => expr.kind === "template" && expr.format.url);
}

function report(context: CheckContext, { call, term, key }: Sink, origin: ast.Reference): void {
  const argument = describeArgument(origin);
  let cure = `Wire a template straight to ${quote(key)}, as in "/items/{${context.inputNameAt(term)}.id}": its placeholders are encoded.`;
  if (isStraightTemplate(context, term))
    cure = `List ${quote(key)} in the tool's "urlPaths" to have its placeholders encoded.`;
  if (context.isClassic(term)) cure = "Pipe it through a tool that encodes it.";
  const message =
    key === call.hostKey
      ? `${argument} reaches ${quote(key)}, so a client can choose the host that is called. Choose among constants instead.`
      : `${argument} reaches ${quote(key)} unencoded, so a client can choose the route. ${cure}`;
  // An element of a list of numbers, as `arr.first` gives, can hold no "/" or "?".
  const type = context.argumentTypes.typeOf(origin);
  const isNumber = isListType(type) && ["Int", "Float"].includes(getNamedType(type).name);
  const severity = isNumber && key !== call.hostKey ? "info" : undefined;
  context.report(key === call.hostKey ? "argument-in-base-url" : "unencoded-path", term, message, { severity });
}
