import type { TemplateFormat } from "../plan/plan.js";
import { percentEncode } from "../support/percent-encode.js";
import { Failure, Halt } from "./halt.js";
import { haltOf } from "./operators.js";
import type { Frame } from "./run.js";

export function interpolate(frame: Frame, values: readonly unknown[], { texts, site, url }: TemplateFormat): unknown {
  for (const value of values) if (value instanceof Halt) return haltOf(values);
  const isUrl = url !== undefined && frame.run.tool(url.tool)?.bridge?.urlPaths?.includes(url.key) === true;
  let result = texts[0]!;
  for (let position = 0; position < values.length; position++) {
    let text = textOf(values[position]);
    if (text === undefined) return new Failure("WIRE_ERROR", "A placeholder's value cannot be converted to text", site);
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

function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return "";
  try {
    // GraphQL's input objects have no prototype, and so no `toString`.
    const isBare = typeof value === "object" && Object.getPrototypeOf(value) === null;
    // eslint-disable-next-line @typescript-eslint/no-base-to-string -- The language asks for `String(value)`.
    return String(isBare ? {} : value);
  } catch {
    return undefined;
  }
}

/** Whether JavaScript's `+` joins this value to a string just as a placeholder does. */
export function isText(value: unknown): boolean {
  return typeof value === "string" || typeof value === "number";
}
