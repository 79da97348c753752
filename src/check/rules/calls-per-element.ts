import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import type { CheckContext } from "../context.js";
import type { HandleCall, WiringIndex } from "../facts/wiring.js";

/** A call that is made for each element of a list is batched or memoized, or costs no round trip. */
export function callsPerElement(context: CheckContext): void {
  const { wiring } = context;
  const calls = wiring.calls();
  const repeated = repeatedBodies(context, calls);
  for (const call of calls) {
    const occasion = isInMapping(call, wiring) ? "element of the list" : repeated.get(wiring.blockOf(call.node));
    if (occasion === undefined || !isRoundTrip(call, context)) continue;
    const { node, handle } = call;
    if (node.kind === "with" && (node.memoize || node.shared)) continue;
    const batching = context.httpSettingsOf(handle).hasBaseUrl ? 'Set "http.batch"' : "Make it a batch tool";
    const sharing =
      node.kind === "with"
        ? 'add "memoize" if inputs repeat'
        : 'wire a handle with "memoize" if inputs repeat; a pipe is never memoized';
    const cause = `${quote(handle.declaration.name)} is called once for each ${occasion}.`;
    const cure = context.isClassic(node) ? batching : `${batching}, or ${sharing}`;
    context.report("call-per-element", node, `${cause} ${cure}.`);
  }
}

/** A function that the check can't see may be a batch tool, so it gets the benefit of the doubt. */
function isRoundTrip({ handle }: HandleCall, context: CheckContext): boolean {
  const tool = context.functionOf(handle);
  return tool !== undefined && !tool.bridge?.batch && !tool.bridge?.sync && !context.httpSettingsOf(handle).mayBatch;
}

/** Wiring an outer handle in a mapping gives each element an instance of its own. */
function isInMapping({ node, handle }: HandleCall, wiring: WiringIndex): boolean {
  return wiring.isInMapping(node) || (node.kind === "with" && handle.writings.some((line) => wiring.isInMapping(line)));
}

/** The blocks that run once for each element of some list, with words for that element. */
function repeatedBodies({ wiring, library, schema }: CheckContext, calls: HandleCall[]): Map<ast.Body, string> {
  const repeated = new Map<ast.Body, string>();
  for (const bridge of library.bridges.values()) {
    const isListed = schema?.resolvedBy(bridge).some(({ owner }) => schema.isListed(owner));
    if (isListed) repeated.set(bridge, `${bridge.type} in a list`);
  }
  for (const call of calls) {
    const body = wiring.bodyBehind(call.handle);
    if (!body || repeated.has(body) || !isInMapping(call, wiring)) continue;
    repeated.set(body, `element of a list that uses ${quote(call.handle.declaration.name)}`);
  }
  for (const [body, occasion] of repeated) {
    for (const used of wiring.bodiesUsedBy(body)) if (!repeated.has(used)) repeated.set(used, occasion);
  }
  return repeated;
}
