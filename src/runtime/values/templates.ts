import type { TemplateFormat } from "../../plan/plan.js";
import { isRecord } from "../../support/keys.js";
import { percentEncode } from "../../support/percent-encode.js";
import { areValues, Failure, type Outcome, type Value } from "../scheduler/halt.js";
import { haltOf } from "./operators.js";
import type { Frame } from "../run.js";

export function interpolate(frame: Frame, values: readonly Outcome[], { texts, site, url }: TemplateFormat): Outcome {
  if (!areValues(values)) return haltOf(values);
  const isUrl = url !== undefined && frame.run.tool(url.tool)?.bridge?.urlPaths?.includes(url.key) === true;
  let result = texts[0]!;
  for (let position = 0; position < values.length; position++) {
    let text = textOf(values[position], isUrl);
    if (text === undefined) {
      const message = `The value of placeholder ${position + 1} cannot be converted to text`;
      return new Failure("WIRE_ERROR", `${message}. If it is an object, name one of its keys.`, site);
    }
    if (isUrl) {
      // "/users/{id}" without the id would ask for all the users.
      if (text === "" && !result.includes("?")) {
        return new Failure("WIRE_ERROR", `Placeholder ${position + 1} in the URL "${url.key}" is null or empty`, site);
      }
      if (!url.trusted[position]) text = percentEncode(text);
    }
    result += text + texts[position + 1]!;
  }
  return result;
}

/** `undefined` if the value has no text form. */
function textOf(value: Value, isUrl: boolean): string | undefined {
  if (typeof value === "string") return value;
  if (typeof value === "number") return String(value);
  try {
    return convert(value, isUrl);
  } catch {
    // The value's own `toJSON` or `toString` has thrown, or it is a list that holds itself.
    return undefined;
  }
}

function convert(given: unknown, isUrl: boolean): string | undefined {
  // `String` would write a Date as prose in the server's time zone. An invalid one gives null here.
  const json: unknown =
    isRecord(given) && typeof given.toJSON === "function" ? (given as unknown as Date).toJSON() : given;
  if (json === null && given instanceof Date) return undefined;
  // A Buffer's `toJSON` gives an object, and its `toString` gives its text.
  const value = isRecord(json) ? given : json;
  if (value === null || value === undefined) return "";
  if (typeof value === "function" || typeof value === "symbol") return undefined;
  if (Array.isArray(value)) {
    const texts = Array.from(value, (item) => convert(item, isUrl) ?? (isUrl ? undefined : standInFor(item)));
    return texts.includes(undefined) ? undefined : texts.join();
  }
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- What inherits that method is refused below.
  const text = isBare(value) ? OBJECT_TEXT : String(value);
  return typeof value === "object" && /^\[object .*\]$/.test(text) ? undefined : text;
}

const OBJECT_TEXT = "[object Object]";

/** The language's conformance cases fix how a plain object inside a list is written, other than in a URL. */
function standInFor(item: unknown): string | undefined {
  const isPlain = isRecord(item) && (isBare(item) || Object.getPrototypeOf(item) === Object.prototype);
  return isPlain ? OBJECT_TEXT : undefined;
}

/** GraphQL's input objects have no prototype, and so no `toString`. */
function isBare(value: unknown): boolean {
  return Object.getPrototypeOf(value) === null;
}

/** Whether JavaScript's `+` joins this value to a string just as a placeholder does. */
export function isText(value: unknown): boolean {
  return typeof value === "string" || typeof value === "number";
}
