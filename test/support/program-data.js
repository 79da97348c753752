/** The data and the tools of the random programs, with shapes that tell the generator which paths exist. */
import { seeded } from "./random.js";

/** Text that breaks code which pastes it into a program, a comment or a template. */
export const TEXTS = [
  ...["", "0", "7", "Oslo", " padded ", "true", "größe", "😀", "a # b", "{}", "{i.n}", "$&"],
  ...['say "hi"', "it's", "`tick`", "${1 + 1}", "back\\slash", "end\\", "*/ x /*", "</script>"],
  ...["line\nbreak", "tab\there", "cr\r", "\u2028", "\u2029", "\0"],
];
export const NUMBERS = [0, 1, 2, 3, 7, 42, -1, 0.5, -2.25, 1e21];

export const NUMBER = { kind: "number" };
export const TEXT = { kind: "text" };
export const FLAG = { kind: "flag" };
export const NOTHING = { kind: "nothing" };
/** Anything at all, so no step may be taken into it without `?.`. */
export const UNKNOWN = { kind: "unknown" };
export const recordOf = (fields) => ({ kind: "record", fields });
/** `filled` promises an item at index 0. */
export const listOf = (item, filled = false) => ({ kind: "list", item, filled });

const SCALARS = { n: NUMBER, größe: NUMBER, name: TEXT, "x-tag": TEXT, ok: FLAG, none: NOTHING, absent: NOTHING };
export const LEAF = recordOf(SCALARS);
const ROW = recordOf({ ...SCALARS, rows: listOf(LEAF) });
export const RECORD = recordOf({ ...SCALARS, class: LEAF, rows: listOf(ROW, true), tags: listOf(TEXT) });

export function valueOf(shape, random) {
  if (shape.kind === "number") return random.pick(NUMBERS);
  if (shape.kind === "text") return random.pick(TEXTS);
  if (shape.kind === "flag") return random.chance(0.5);
  if (shape.kind === "list") return random.some(shape.filled ? 1 : 0, 3, () => valueOf(shape.item, random));
  if (shape.kind !== "record") return null;
  const present = Object.entries(shape.fields).filter(([key]) => key !== "absent");
  return Object.fromEntries(present.map(([key, field]) => [key, valueOf(field, random)]));
}

/** Every path that is sure to be readable in a value of this shape, the empty one too. */
export function pathsOf(shape, path = "") {
  const below = [];
  if (shape.kind === "record") {
    for (const [key, field] of Object.entries(shape.fields)) below.push(...pathsOf(field, `${path}.${key}`));
  } else if (shape.kind === "list") {
    below.push({ path: `${path}.length`, shape: NUMBER });
    if (shape.filled) below.push(...pathsOf(shape.item, `${path}[0]`));
  }
  return [{ path, shape }, ...below];
}

/** `fails` is the share of inputs that a tool fails for. */
const TOOLS = [
  { name: "now", shape: RECORD, sync: true },
  { name: "shout", shape: TEXT, sync: true, cost: 0 },
  { name: "later", shape: RECORD },
  { name: "api.v-2.delete", shape: RECORD },
  { name: "bücher", shape: listOf(ROW, true) },
  { name: "nobody", shape: NOTHING },
  { name: "many", shape: RECORD, batch: true },
  { name: "pairs", shape: LEAF, batch: { maxBatchSize: 2 } },
  { name: "flaky", shape: RECORD, fails: 0.3 },
  { name: "flakyMany", shape: LEAF, batch: true, fails: 0.2 },
  { name: "brittle", shape: LEAF, sync: true, fails: 0.3 },
  { name: "down", shape: RECORD, fails: 1 },
];

export const SOUND_TOOLS = [
  ...TOOLS.filter((tool) => !tool.fails),
  { name: "std.str.toUpperCase", shape: TEXT },
  { name: "arr.toArray", shape: listOf(UNKNOWN) },
];
export const FAILING_TOOLS = [...TOOLS.filter((tool) => tool.fails), { name: "missing.tool", shape: LEAF, fails: 1 }];

/**
 * Fresh tools, whose results, failures and delays depend on their input alone. `calls` gets `{ tool, input }` for each
 * input, a batch's too, with the input as `fingerprint` writes it. `batches` gets `{ tool, size }` for each batch.
 */
export function makeTools() {
  const calls = [];
  const batches = [];
  const tools = {};
  for (const { name, shape, fails = 0, ...metadata } of TOOLS) {
    const begin = (given) => {
      const input = fingerprint(given);
      calls.push({ tool: name, input });
      return seeded(hash(name + input));
    };
    const answer = (random) => {
      if (random.chance(fails)) throw new Error(`${name} failed`);
      return valueOf(shape, random);
    };
    const one = (input) => (metadata.sync ? answer(begin(input)) : answerLater(begin(input), answer));
    const many = (inputs) => {
      batches.push({ tool: name, size: inputs.length });
      return Promise.all(inputs.map((input) => one(input).catch((error) => error)));
    };
    const path = name.split(".");
    const holder = path.slice(0, -1).reduce((namespace, key) => (namespace[key] ??= {}), tools);
    holder[path.at(-1)] = Object.assign(metadata.batch ? many : one, { bridge: metadata });
  }
  return { tools, calls, batches };
}

async function answerLater(random, answer) {
  for (let turns = random.below(4); turns > 0; turns--) await null;
  if (random.chance(0.2)) await new Promise(setImmediate);
  return answer(random);
}

/** A value as text. It ignores the order of keys, as `memoize` does, and keeps `undefined` and `NaN`, as JSON doesn't. */
export function fingerprint(value) {
  if (Array.isArray(value)) return `[${value.map(fingerprint).join(",")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${key}:${fingerprint(value[key])}`).join(",")}}`;
}

function hash(text) {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum = (Math.imul(sum, 31) + text.charCodeAt(at)) | 0;
  return sum;
}
