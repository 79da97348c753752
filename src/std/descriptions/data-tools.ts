/** The inputs of the data tools. Each tool's own signature decides which keys and values it takes. */
import { quote } from "../../language/problem.js";
import { UNKNOWN, type WiredObject } from "../../plan/analysis/wired-object.js";
import { problemOf, type Signature } from "../data/data-tool.js";
import type { Hints, ToolDescription, ToolFinding } from "./description.js";
import { HTTP_CALL } from "./http-call.js";

const UNIT = 'The unit of the number: "s", or "ms" by default.';

/** The keys other than `in`, by tool. */
const DOCS: Record<string, Record<string, string>> = {
  "arr.slice": {
    start: "The index of the first element, 0 by default. A negative one counts from the end.",
    end: "The index to stop before. A negative one counts from the end.",
  },
  "arr.join": { separator: "The text between elements, a comma by default." },
  "arr.sort": {
    by: "The dotted path in each element to compare, if not the element itself.",
    descending: "Puts the greatest first.",
  },
  "str.split": { separator: "The text to split at." },
  "str.replace": { find: "The plain text to replace, wherever it occurs.", by: "The plain text to put in its place." },
  "num.round": { digits: "The digits to keep after the decimal point, 0 by default." },
  "date.toIso": { unit: UNIT },
  "date.toEpoch": { unit: UNIT },
  "file.fromBase64": { name: 'The name of the file, "file" by default.', type: "The media type of the file." },
  "relay.toGlobalId": { type: "The name of the object's GraphQL type.", id: "The object's id within that type." },
  "relay.connection": {
    first: "The most edges to give from the start.",
    after: "The cursor of the edge to start after.",
    last: "The most edges to give from the end.",
    before: "The cursor of the edge to stop before.",
  },
};

export function dataDescriptionOf(signature: Signature): ToolDescription {
  const inputs = Object.entries(signature.rules).map(([key, [expected]]) => {
    return [key, { doc: DOCS[signature.name]?.[key] ?? `The value to work on: ${expected}.` }] as const;
  });
  return {
    inputs: Object.fromEntries(inputs),
    isPure: true,
    describe: () => ({
      batches: "no",
      writes: "no",
      route: [],
      checksArguments: signature.name === "relay.connection",
    }),
    findings: (input, hints) => findings(signature, input, hints),
    // These end findings about requests, and a data tool makes none.
    cures: HTTP_CALL.cures,
  };
}

function* findings(signature: Signature, input: WiredObject, hints: Hints): Iterable<ToolFinding> {
  const { name, rules, required = [], subject = "in" } = signature;
  const [keys, wired] = [Object.keys(rules), input.keysAt([])];
  for (const key of wired.filter((key) => !keys.includes(key))) {
    const cure = hints.suggest(key, () => keys) || `It takes ${keys.map((known) => quote(known)).join(", ")}.`;
    const message = `${quote(name)} has no input ${quote(key)}, so it is ignored. ${cure}`;
    yield { code: "misplaced-setting", path: [key], message, severity: "warning" };
  }
  for (const key of keys.filter((key) => wired.includes(key) || required.includes(key))) {
    const value = input.valueAt([key]);
    const problem = value === UNKNOWN ? undefined : problemOf(signature, key, value);
    // A key that is missing has no line of its own.
    const path = [value === undefined ? subject : key];
    if (problem) yield { code: "wrong-setting", path, message: `This call fails: ${problem}.` };
  }
}
