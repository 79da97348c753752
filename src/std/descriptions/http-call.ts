/** What an `httpCall` does, as far as the text of its input decides. */
import { UNKNOWN, type WiredObject } from "../../plan/analysis/wired-object.js";
import { isRecord } from "../../support/keys.js";
import { isUnsafeMethod } from "../http/settings.js";
import type { Answer, CallDescription, ToolDescription } from "./description.js";
import { findings } from "./http-findings.js";
import { INPUTS, isSet, settingOf } from "./http-inputs.js";

export const HTTP_CALL: ToolDescription = {
  inputs: INPUTS,
  describe,
  findings,
  cures: {
    batch: 'Set "http.batch"',
    uncache: 'set "cache" to 0',
    notFound: 'Set "http.nullOn = [404]"',
    wholeObject: 'Wire the fields one by one, or wire the object to "http.body" or "http.query".',
    encode: 'Wire the values as fields, or as members of "http.body", and they are encoded.',
  },
};

function describe(input: WiredObject): CallDescription {
  const http = (key: string): unknown => input.valueAt(["http", key]);
  // A root wire may supply any setting, but one that the text doesn't name is taken to have its default.
  const judge = (key: "method" | "cache", holds: (value: string | number) => boolean): Answer => {
    const value = settingOf(input, key);
    return !input.authorOf([key]) ? "no" : value === undefined ? "perhaps" : holds(value) ? "yes" : "no";
  };
  // Likewise, only data that is wired to `http` or beneath it counts as perhaps holding a batch.
  const isComputed =
    isSet(input, ["http", "batch"]) || input.writersOf(["http", "batch"]).some(({ target }) => target.length > 0);
  const nulling = ["nullOn", "required"].find((key) => isSet(input, ["http", key]));
  const isEnveloped = http("envelope") === true && http("batch") == null;
  return {
    batches: isRecord(http("batch")) ? "yes" : http("batch") === UNKNOWN && isComputed ? "perhaps" : "no",
    writes: judge("method", (method) => isUnsafeMethod(String(method))),
    isCached: judge("cache", (cache) => cache !== "auto" && cache !== 0),
    route: ["baseUrl", "path"],
    documents: { body: [["http", "body"]], query: [["query"], ["http", "body", "query"]] },
    nullingSetting: nulling && `http.${nulling}`,
    // A batch finds no row instead, and an envelope takes any status.
    failsIfNotFound: !["nullOn", "envelope", "batch"].some(http),
    envelopeKeys: isEnveloped ? ["status", "headers", "setCookies", "body"] : undefined,
    http: {
      methods: { path: input.authorOf(["method"]) ? settingOf(input, "method") : "GET" },
      settings: ["http"],
      ownKeys: Object.keys(INPUTS),
    },
  };
}
