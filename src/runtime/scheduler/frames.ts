import type { FrameLayout } from "../../plan/plan.js";
import { unknownTool } from "../calls/calls.js";
import { Failure, Halt, type Outcome } from "./halt.js";
import type { Demand } from "../output/view.js";
import { Frame, outwards, type Evaluate } from "../run.js";
import { circular, type Start } from "./slots.js";

/** Forty defines that each read the next one twice would run for hours, with no call for a limit to stop. */
const MAX_EXPANSION = 250_000;

/** Fills a slot with the frame of a define (given `args`), of a handle's wires (`parentHops`) or of a tool block. */
export function entering(layout: FrameLayout, parentHops?: number, args?: readonly Evaluate[]): Start {
  return (_, caller, site) => {
    const names = caller.run.filling && namesSince(layout, caller);
    // There is no recursion: inside a define, its own name means nothing.
    if (names) return args ? unknownTool(layout.name, site) : circular([...names, layout.name], site);
    const expansion = caller.entrance?.expansion ?? { count: 0 };
    if (++expansion.count > MAX_EXPANSION) {
      return new Failure("BRIDGE_PANIC", `A define or tool block expands to more than ${MAX_EXPANSION} others`, site);
    }
    const outer = parentHops === undefined ? undefined : outwards(caller, parentHops);
    return new Frame(caller.run, layout.slotCount, outer, undefined, 0, { caller, layout, arguments: args, expansion });
  };
}

/** If `frame` was reached from a frame of `layout`, the names of the frames from that one on. */
function namesSince(layout: FrameLayout, frame: Frame): string[] | undefined {
  const names: string[] = [];
  for (let link: Frame | undefined = frame; link; link = link.entrance?.caller ?? link.outer) {
    if (link.entrance) names.push(link.entrance.layout.name);
    if (link.entrance?.layout === layout) return names.reverse();
  }
  return undefined;
}

export function within(frame: Outcome, evaluate: Evaluate, demand?: Demand): Outcome {
  return frame instanceof Halt ? frame : evaluate(frame as Frame, demand);
}

/** Part of a define's input, from the caller's wires. */
export function argument({ entrance }: Frame, index: number): Outcome {
  return entrance!.arguments![index]!(entrance!.caller);
}
