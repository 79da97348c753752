/** Vitest fails on an unhandled rejection. */
import { isDeepStrictEqual } from "node:util";
import { bridgeTransform, executeBridge, parseBridge } from "bridgewire";
import { buildSchema, graphql } from "graphql";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { SEARCH, seeds } from "../support/effort.js";
import { randomProgram } from "../support/programs.js";
import { seeded } from "../support/random.js";
import { overlappingProgram } from "../support/overlapping-programs.js";
import { twinProgram } from "../support/twin-programs.js";
import { randomSelection } from "./selections.js";

const SEEDS = seeds(20);
const NEVER_FAILS = { failures: false, panics: false };

const nextTurn = () => new Promise(setImmediate);
const plain = (value) => JSON.parse(JSON.stringify(value ?? null));
const ownField = (source, _args, _context, { fieldName }) =>
  typeof source === "object" && Object.hasOwn(source, fieldName) ? source[fieldName] : undefined;

/** Runs with fresh tools, and waits for the calls that outlive the result. */
async function observe(program, run) {
  const { tools, calls } = program.makeTools();
  const result = await run({ tools, logger: false }).catch((error) => ({ error }));
  for (let seen = -1; seen < calls.length;) {
    seen = calls.length;
    await nextTurn().then(nextTurn).then(nextTurn);
  }
  return { ...result, calls: calls.map(({ tool, input }) => `${tool} ${input}`) };
}

/** A random program and a random query, with the ways to run them. Each gives `{ data, failed, calls }`. */
async function trialOf(program, random) {
  const { text, operation, input, context } = program;
  const document = parseBridge(text);
  const execute = (options) =>
    observe(program, (given) => executeBridge({ document, operation, input, context, ...given, ...options }));
  const whole = await execute({ partialSuccess: true });
  const { types, type, selection, ...paths } = randomSelection(random, whole.data);
  const schema = buildSchema(`${types} type Query { q: ${type} }`);
  const source = `{ q ${selection} }`;

  const asResponse = async (run) => {
    const { data, errors } = await graphql({ schema, source, rootValue: { q: run.data }, fieldResolver: ownField });
    return { ...run, data: plain(data), failed: run.error ?? errors };
  };
  const lazily = async (options, moreBlocks = "") => {
    const wiring = moreBlocks ? parseBridge(text + moreBlocks) : document;
    const run = await observe(program, (given) => {
      const bridged = bridgeTransform(schema, wiring, { check: "off", ...given, ...options });
      // Some keys of the input are not names in GraphQL, so they can't be arguments.
      const field = bridged.getQueryType().getFields().q;
      const { resolve } = field;
      field.resolve = (root, _args, ...rest) => resolve(root, input, ...rest);
      return graphql({ schema: bridged, source, contextValue: context });
    });
    if (run.error) throw run.error;
    return { ...run, data: plain(run.data), failed: run.errors };
  };
  const standalone = (requestedFields) => execute({ requestedFields }).then(asResponse);
  const story = `${text}\n${source}\n${JSON.stringify(context)}\n`;
  return { ...paths, schema, whole: await asResponse(whole), standalone, lazily, story };
}

/** `check` tells whether the trial was one that it could judge. */
async function forEachTrial(generate, options, check) {
  let judged = 0;
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const trial = await trialOf(generate(random, options), random);
    const about = `seed ${seed}\n${trial.story}`;
    if (await check(trial, about, random)) judged++;
    expect(vi.getTimerCount(), about).toBe(0);
  }
  expect(judged).toBeGreaterThan(SEEDS.length / 3);
}

/**
 * The data with each object that holds only nulls taken for null. Under GraphQL the unselected `o.a.x <- 1` makes `a` an
 * object, while `requestedFields` promises that a wire which it leaves out creates no key.
 */
function filled(data) {
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(filled);
  const members = Object.entries(data).map(([key, value]) => [key, filled(value)]);
  return members.some(([, value]) => value !== null) ? Object.fromEntries(members) : null;
}

function without(items, others) {
  const rest = [...others];
  return items.filter((item) => !rest.includes(item) || !rest.splice(rest.indexOf(item), 1));
}

/** Which elements a list has never depends on the selection, so its filters run as if nothing were selected. */
async function callsOfFilters({ steps, standalone }) {
  const runs = await Promise.all(steps.map((path) => standalone([[...path, "nothing"].join(".")])));
  return runs.flatMap(({ calls }) => calls);
}

/** The program's bridge becomes a define, which a new bridge reads with `catch null`. */
function underCatch(generate) {
  return (random, options) => {
    const program = generate(random, options);
    const passingOn = (name, rest) =>
      `{ with ${name} as all  with input as i  with output as o  all <- i  o <- all${rest} }`;
    const define = program.text
      .replace(/bridge Query\.q with (\S+)/, (_, name) => `bridge Query.q ${passingOn(name, "")}`)
      .replace("bridge Query.q", "define everything");
    return { ...program, text: `${define}\nbridge Query.q ${passingOn("everything", " catch null")}` };
  };
}

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => void vi.useRealTimers());

describe.each([
  ["programs of every kind", randomProgram],
  ["overlapping wires", overlappingProgram],
  ["calls and literals", twinProgram],
])("for random %s and random selections, GraphQL", SEARCH, (_, generate) => {
  it("gives the data of executeBridge with requestedFields, and makes no other call", async () => {
    await forEachTrial(generate, {}, async (trial, about, random) => {
      const lazy = await trial.lazily({ partialSuccess: random.chance(0.8) });
      const selected = await trial.standalone(trial.requestedFields);
      if (selected.failed) return false;
      // The schema is made to fit the whole output. Where that took a `catch` that this query doesn't, it may not fit.
      const fits = isDeepStrictEqual(lazy.data, trial.whole.data);
      const errors = (lazy.failed ?? []).filter((error) => fits || error.extensions.code !== "OUTPUT_VALIDATION_ERROR");
      expect([filled(lazy.data), errors], about).toEqual([filled(selected.data), []]);
      const others = without(lazy.calls, selected.calls);
      expect(others.length > 0 ? without(others, await callsOfFilters(trial)) : [], about).toEqual([]);
      return true;
    });
  });

  // Outside a `catch`, executeBridge also fails for a wire that a later one overwrites. Inside one, nothing differs.
  it("fails exactly when executeBridge does, once a catch covers the whole output", () =>
    forEachTrial(underCatch(generate), { panics: false }, async (trial, about) => {
      const lazy = await trial.lazily({});
      const selected = await trial.standalone(trial.requestedFields);
      expect(filled(lazy.data), about).toEqual(filled(selected.data));
      expect(lazy.data.q === null, about).toBe(selected.data.q === null);
      return true;
    }));

  it("gives the same data to hand-written resolvers and nested bridges, where nothing fails", () =>
    forEachTrial(generate, NEVER_FAILS, async ({ schema, coordinates, whole, lazily }, about, random) => {
      const requires = {};
      const nested = [];
      for (const [type, key] of coordinates) {
        const way = random.below(5);
        if (way === 0) nested.push(`\nbridge ${type}.${key} { with parent with output output <- parent.${key} }`);
        else if (way === 1) schema.getType(type).getFields()[key].resolve = (...call) => ownField(...call);
        if (random.chance(0.5)) requires[`${type}.${key}`] = [key];
      }
      const lazy = await lazily({ requires }, nested.join(""));
      if (whole.failed) return false;
      expect([lazy.data, lazy.failed], about).toEqual([whole.data, undefined]);
      expect(without(lazy.calls, whole.calls), about).toEqual([]);
      return true;
    }));
});
