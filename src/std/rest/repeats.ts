/**
 * A join makes the same read many times: a hundred posts may have ten authors. Equal requests are shared in any case
 * (`../http/shared-reads.ts`), but only after each call has been checked and turned into its request, and each then
 * parses the reply. A call that repeats one which is still on its way skips all that, and gets a copy of its result.
 */
import { asValue } from "../../runtime/scheduler/halt.js";
import { copyJson } from "../../runtime/values/operators.js";
import { isPlainData, isRecord } from "../../support/keys.js";
import { failInOurWords } from "./failures.js";

/** Enough for a list in an object in the query. A read with a deeper input, or a circular one, takes the long way. */
const DEEPEST_COMPARED = 3;

// No input can hold these, so they tell its structure from its values.
const [LIST, RECORD, END] = [Symbol(), Symbol(), Symbol()];

/** Equal for two inputs only if they make the same single GET. `undefined` for a call that must be made by itself. */
export function keyOfRead(input: unknown): unknown[] | undefined {
  if (!isRecord(input) || input.get == null || input.batch != null || "all" in input || "connection" in input) return;
  const key: unknown[] = [];
  return addTo(key, input, 0) ? key : undefined;
}

/** Stricter than `memoize`: the order of keys shows in a URL, and an object such as `Headers` may have been changed. */
function addTo(key: unknown[], value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "function" && key.push(value) > 0;
  if (depth > DEEPEST_COMPARED || !isPlainData(value) || "toJSON" in value) return false;
  if (Array.isArray(value)) {
    key.push(LIST);
    for (const item of value) if (!addTo(key, item, depth + 1)) return false;
  } else {
    if (Symbol.iterator in value) return false;
    key.push(RECORD);
    for (const name in value) if (!addTo(key, name, depth) || !addTo(key, value[name], depth + 1)) return false;
  }
  key.push(END);
  return true;
}

const copyOf = (result: unknown): unknown => copyJson(asValue(result));

/** A read that is on its way. All its copies are made before the first caller has the result, and could change it. */
export class OpenRead {
  /** The first caller's. */
  readonly result: Promise<unknown>;

  constructor(private outcome: Promise<unknown> | undefined) {
    this.result = outcome!.then(this.succeed.bind(this), this.fail.bind(this));
  }

  /** `undefined` once it has ended. */
  repeat(): Promise<unknown> | undefined {
    return this.outcome?.then(copyOf, failInOurWords);
  }

  private succeed(result: unknown): unknown {
    this.outcome = undefined;
    return result;
  }

  private fail(error: unknown): never {
    this.outcome = undefined;
    failInOurWords(error);
  }
}
