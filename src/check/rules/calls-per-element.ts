import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { CheckContext } from "../context.js";
import { isPerElement, type ToolCall } from "../facts/tool-input.js";

/** A call that is made for each element of a list is batched or memoized, or costs no round trip. */
export function callsPerElement(context: CheckContext): void {
  const { wiring } = context;
  const repeated = repeatedBodies(context);
  for (const call of context.inputs.all) {
    const occasion = isPerElement(call, wiring) ? "element of the list" : repeated.get(wiring.blockOf(call.node));
    if (occasion === undefined || !isRoundTrip(call, context)) continue;
    const { node, handle, fit, description } = call;
    if (node.kind === "with" && (node.memoize || node.shared)) continue;
    const batching = fit === "doubtful" ? "Make it a batch tool" : description.cures.batch;
    const sharing =
      node.kind === "with" && !handle.call
        ? 'add "memoize" if inputs repeat'
        : `wire a handle with "memoize" if inputs repeat; a ${handle.call ? "call" : "pipe"} is never memoized`;
    const cause = `${quote(handle.declaration.name)} is called once for each ${occasion}.`;
    const isShared = fit === "own" && description.sharesEqualReads;
    const otherwise = isShared ? 'write "# bridgewire-ignore call-per-element" if the API has no batches' : sharing;
    const cure = context.isClassic(node) ? batching : `${batching}, or ${otherwise}`;
    context.report("call-per-element", node, `${cause} ${cure}.`);
  }
}

/** A function that the check can't see may be a batch tool, so it gets the benefit of the doubt. */
function isRoundTrip({ handle, batches }: ToolCall, context: CheckContext): boolean {
  const tool = context.functionOf(handle);
  return tool !== undefined && !tool.bridge?.sync && batches === "no";
}

/** The blocks that run once for each element of some list, with words for that element. */
function repeatedBodies({ wiring, library, schema }: CheckContext): Map<ast.Body, string> {
  const repeated = new Map<ast.Body, string>();
  for (const bridge of library.bridges.values()) {
    const isListed = schema?.sourcesOf(bridge).some((owner) => schema.isListed(owner));
    if (isListed) repeated.set(bridge, `${bridge.type} in a list`);
  }
  for (const { handle } of wiring.calls().filter((call) => isPerElement(call, wiring))) {
    const body = wiring.bodyBehind(handle);
    if (!body || repeated.has(body)) continue;
    repeated.set(body, `element of a list that uses ${quote(handle.declaration.name)}`);
  }
  for (const [body, occasion] of repeated) {
    for (const used of wiring.bodiesUsedBy(body)) if (!repeated.has(used)) repeated.set(used, occasion);
  }
  return repeated;
}
