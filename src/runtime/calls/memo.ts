import type { Call, Site } from "../../plan/plan.js";
import { isPlainData, sortedKeys } from "../../support/keys.js";
import { SequenceMap } from "../../support/sequence-map.js";
import { current } from "../scheduler/pending.js";
import type { Caller } from "../events/events.js";
import type { Frame } from "../run.js";
import type { Outcome, Value } from "../scheduler/halt.js";
import type { Tool } from "./tool.js";

/** Data nested deeper is compared by identity, which keeps the comparison within the stack. */
const DEEPEST_COMPARED = 200;

/** The first call with each input, by the key of its `memoize` and then all that is in the input. */
export type Memos = SequenceMap<FirstCall>;

class FirstCall implements Caller {
  constructor(
    readonly call: Call,
    readonly frame: Frame,
    readonly outcome: Outcome,
  ) {}
}

type MakeCall = (tool: Tool, input: Value, call: Call, frame: Frame, site: Site) => Outcome;

/** Shares one call, pending or settled, among equal inputs. */
export function memoizing(make: MakeCall): MakeCall {
  return (tool, input, call, frame, site) => {
    const { run } = frame;
    const memo = call.memo!;
    const memos = ((memo.perRun ? run : run.session).memos ??= new SequenceMap());
    const key: unknown[] = [];
    key.push(memo.key);
    addTo(key, input, undefined);
    let first = memos.get(key);
    if (!first) memos.set(key, (first = new FirstCall(call, frame, make(tool, input, call, frame, site))));
    if (run.session.observesCalls && (first.frame !== frame || first.call !== call)) {
      for (const listener of run.session.listeners) listener.callShared?.({ call, frame }, first);
    }
    return current(first.outcome);
  };
}

// No input can hold these, so they tell its structure from its values.
const [DATE, LIST, RECORD, END] = [Symbol(), Symbol(), Symbol(), Symbol()];

/** The objects that a value is in, the innermost first. */
interface Ancestry {
  holder: object;
  outer: Ancestry | undefined;
}

/** Adds the same for lists by position, plain objects in any key order, dates by time, and other objects by identity. */
function addTo(key: unknown[], value: unknown, outer: Ancestry | undefined): void {
  if (typeof value !== "object" || value === null) return void key.push(value);
  if (value instanceof Date) return void key.push(DATE, value.getTime());
  if (!isPlainData(value) || isTooDeep(value, outer)) return void key.push(value);
  const ancestry = { holder: value, outer };
  if (Array.isArray(value)) {
    key.push(LIST);
    for (const item of value) addTo(key, item, ancestry);
  } else {
    key.push(RECORD);
    for (const name of sortedKeys(value)) {
      key.push(name);
      addTo(key, value[name], ancestry);
    }
  }
  key.push(END);
}

/** An object that is inside itself would go on for ever. */
function isTooDeep(value: object, ancestry: Ancestry | undefined): boolean {
  let depth = 0;
  for (let link = ancestry; link; link = link.outer)
    if (link.holder === value || ++depth === DEEPEST_COMPARED) return true;
  return false;
}
