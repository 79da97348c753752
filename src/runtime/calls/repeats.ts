/**
 * A join makes the same read many times: a hundred posts may have ten authors. `std.rest` shares equal requests by
 * itself, but only after it has checked each call and turned it into its request, and each call then parses the reply.
 * A call that repeats one which is still on its way skips all that, and gets a copy of its result.
 */
import type { Call, Site } from "../../plan/plan.js";
import { isPlainData } from "../../support/keys.js";
import type { Frame } from "../run.js";
import { Failure, type Outcome, type Value } from "../scheduler/halt.js";
import { Pending, type Waiter } from "../scheduler/pending.js";
import { copyJson } from "../values/operators.js";
import { Invocation, refusalOfCall } from "./invocation.js";
import type { Tool } from "./tool.js";

/** For a tool whose metadata has `isSharedRead`. */
export function readOnce(tool: Tool, input: Value, call: Call, frame: Frame, site: Site): Outcome {
  const { session, environment } = frame.run;
  const scope = session.scope ?? session.openScope(environment.toolbox);
  // A listener must be told of each call, with its request.
  const key = !session.observesCalls && tool.bridge!.isSharedRead!(tool, input, scope) ? keyOf(tool, input) : undefined;
  const reads = scope.sharedReads;
  const earlier = key && (reads.byInput.get(key) as OpenRead | undefined);
  if (earlier?.isOpen) return refusalOfCall(session, site) ?? earlier.repeatAt(site);

  const outcome = new Invocation(tool, call, frame, site, undefined).start(input);
  if (key && outcome instanceof Pending) reads.byInput.set(key, new OpenRead(outcome));
  return outcome;
}

/** The first to hear of its call's end, so that the copies are made before anyone can change the result. */
class OpenRead implements Waiter {
  private latest: Repeat | undefined = undefined;
  private earliest: Repeat | undefined = undefined;

  constructor(private call: Pending | undefined) {
    call!.notify(this);
  }

  get isOpen(): boolean {
    return this.call?.isSettled === false;
  }

  repeatAt(site: Site): Repeat {
    const repeat = new Repeat(site);
    if (this.latest) this.latest.next = repeat;
    else this.earliest = repeat;
    return (this.latest = repeat);
  }

  resume(): void {
    const { outcome } = this.call!;
    for (let repeat = this.earliest; repeat; repeat = repeat.next) {
      repeat.settle(outcome instanceof Failure ? outcome.at(repeat.site) : copyJson(outcome as Value));
    }
    this.call = this.earliest = this.latest = undefined;
  }
}

class Repeat extends Pending {
  next: Repeat | undefined = undefined;

  constructor(readonly site: Site) {
    super();
  }
}

/** Enough for a list in an object in the query. A read with a deeper input, or a circular one, takes the long way. */
const DEEPEST_COMPARED = 3;

// No input can hold these, so they tell its structure from its values.
const [LIST, RECORD, END] = [Symbol(), Symbol(), Symbol()];

function keyOf(tool: Tool, input: Value): unknown[] | undefined {
  const key: unknown[] = [];
  key.push(tool);
  try {
    return addTo(key, input, 0) ? key : undefined;
  } catch {
    // The tool has its own words for a getter that throws.
    return undefined;
  }
}

/** Stricter than `memoize`: the order of keys shows in a URL, and an object such as `Headers` may have been changed. */
function addTo(key: unknown[], value: unknown, depth: number): boolean {
  if (typeof value === "function") return false;
  if (typeof value !== "object" || value === null) return key.push(value) > 0;
  if (depth > DEEPEST_COMPARED || !isPlainData(value) || "toJSON" in value) return false;
  if (Array.isArray(value)) {
    key.push(LIST);
    for (const item of value) if (!addTo(key, item, depth + 1)) return false;
  } else {
    if (Symbol.iterator in value) return false;
    key.push(RECORD);
    for (const name in value) {
      key.push(name);
      if (!addTo(key, value[name], depth + 1)) return false;
    }
  }
  key.push(END);
  return true;
}
