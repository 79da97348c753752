/** What a call of `std.rest` does, and the mistakes in it, as far as the text of its input decides. */
import { quote } from "../../language/problem.js";
import { UNKNOWN, type KeyPath, type WiredObject } from "../../plan/analysis/wired-object.js";
import { isRecord } from "../../support/keys.js";
import { problemOfAuthKinds } from "../rest/auth.js";
import {
  problemOfBatch,
  problemOfSetting,
  problemOfVerbs,
  UNTYPED_STRING_BODY,
  VERBS,
  type Verb,
} from "../rest/input.js";
import type { Answer, CallDescription, Hints, ToolDescription, ToolFinding } from "./description.js";
import { surprisesInUrl, unwiredFields } from "./http-findings.js";
import { isSet, refusalOf, settingOf } from "./http-inputs.js";
import { mostRequestsOf, pagingRefusals } from "./paging.js";
import { REST_INPUTS } from "./rest-inputs.js";

export const REST: ToolDescription = {
  inputs: REST_INPUTS,
  sharesEqualReads: true,
  describe,
  findings,
  cures: {
    batch: 'Set "batch"',
    uncache: 'set "cache" to 0',
    notFound: 'Set "nullOn: [404]"',
    wholeObject: 'Wire the object to "body" or "query".',
    encode: 'Wire the values as members of "query" or "body", and they are encoded.',
  },
};

const isReading = (verb: Verb): boolean => verb === "get" || verb === "head";

function verbsIn(input: WiredObject): Verb[] {
  return VERBS.filter((verb) => isSet(input, [verb]));
}

function answerOf(cases: boolean[]): Answer {
  return !cases.includes(true) ? "no" : cases.includes(false) ? "perhaps" : "yes";
}

function describe(input: WiredObject): CallDescription {
  const verbs = verbsIn(input);
  const batches = !isSet(input, ["batch"]) ? "no" : isRecord(input.valueAt(["batch"])) ? "yes" : "perhaps";
  const writes = verbs.map((verb) => !isReading(verb) && !(verb === "post" && batches === "yes"));
  const cache = verbs.some(isReading) && input.authorOf(["cache"]) ? settingOf(input, "cache") : 0;
  const isEnveloped = input.valueAt(["envelope"]) === true && batches === "no";
  return {
    batches,
    checksArguments: isSet(input, ["connection"]),
    mostRequests: mostRequestsOf(input),
    writes: verbs.length === 0 ? "perhaps" : answerOf(writes),
    isCached: cache === undefined ? "perhaps" : cache === "auto" || cache === 0 ? "no" : "yes",
    route: ["baseUrl", ...verbs],
    methods: Object.fromEntries(verbs.map((verb) => [verb, verb.toUpperCase()])),
    documents: {
      body: [["body"]],
      query: [
        ["query", "query"],
        ["body", "query"],
      ],
    },
    nullingSetting: ["nullOn", "required"].find((key) => isSet(input, [key])),
    // A batch finds no row instead, and an envelope takes any status.
    failsIfNotFound: !["nullOn", "envelope", "batch"].some((key) => input.valueAt([key])),
    envelopeKeys: isEnveloped ? ["status", "headers", "setCookies", "body"] : undefined,
    http: { methods: Object.fromEntries(verbs.map((verb) => [verb, verb.toUpperCase()])), settings: [] },
  };
}

function* findings(input: WiredObject, hints: Hints): Iterable<ToolFinding> {
  for (const [path, refusal] of refusals(input)) {
    if (!refusal) continue;
    yield { code: "wrong-setting", path, message: `This call always fails: ${refusal.replace(/(?<![.?])$/, ".")}` };
  }
  const holders = [["query"], ["body"]];
  yield* unwiredFields(input, hints, ["batch", "param"], holders);
  yield* unwiredFields(input, hints, ["required"], holders);
  for (const verb of verbsIn(input)) yield* surprisesInUrl(input, hints, verb, [["query"]]);
}

/** Puts the settings to the tool's own reader one at a time, so that each refusal has its place in the text. */
function* refusals(input: WiredObject): Iterable<[KeyPath, string | undefined]> {
  const known = (...path: string[]): unknown => (input.valueAt(path) === UNKNOWN ? null : input.valueAt(path));
  const keys = input.keysAt([]);
  for (const key of keys) {
    const problem = problemOfSetting(key, known(key));
    yield [[key], problem];
    if (problem) continue;
    for (const member of input.keysAt([key]))
      yield [[key, member], problemOfSetting(key, { [member]: known(key, member) })];
  }
  yield* pagingRefusals(input);
  yield [["cache"], refusalOf({ cache: known("cache") })];
  yield [["auth"], problemOfAuthKinds((key) => known("auth", key) != null)];

  // A path that is computed may be null, and so leave the call to another method.
  const certain = VERBS.filter((verb) => input.textAt([verb]) !== undefined);
  const possible = VERBS.filter((verb) => input.valueAt([verb]) != null);
  if (certain.length > 1) yield [[certain.at(-1)!], problemOfVerbs(certain)];
  // A misspelt method has been reported above.
  if (possible.length === 0 && keys.length > 0 && keys.every((key) => Object.hasOwn(REST_INPUTS, key))) {
    yield [[keys.at(-1)!], problemOfVerbs([])];
  }
  const [verb, other] = verbsIn(input);
  if (!verb || other) return;
  if (isRecord(known("batch"))) {
    yield [
      ["batch"],
      problemOfBatch(verb, { param: input.valueAt(["batch", "param"]), key: input.valueAt(["batch", "key"]) }),
    ];
  }
  if (isReading(verb) && isSet(input, ["body"])) {
    yield [["body"], `a ${verb.toUpperCase()} request cannot have ${quote("body")}. Use "query", or another method.`];
  } else if (input.textAt(["body"]) !== undefined && !mayHaveContentType(input)) {
    yield [["body"], UNTYPED_STRING_BODY];
  }
}

function mayHaveContentType(input: WiredObject): boolean {
  const isNamed = input.keysAt(["headers"]).some((name) => name.toLowerCase() === "content-type");
  return isNamed || input.valueAt(["headers", "content-type"]) !== undefined;
}
