import { parseBridge } from "bridgewire";
import { expect, it } from "vitest";
import { SEARCH, seeds } from "../support/effort.js";
import { engines, nextTurn } from "../support/engines.js";
import { seeded } from "../support/random.js";
import { twinProgram } from "../support/twin-programs.js";

const SEEDS = seeds(30);

/** Where `a.x` is selected, `a: { y: 1 }` is a wire to `a` and gives `{}`, while a scope block has no such wire. */
function withoutEmptyObjects(value) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withoutEmptyObjects);
  const members = Object.entries(value).map(([key, member]) => [key, withoutEmptyObjects(member)]);
  return Object.fromEntries(members.filter(([, member]) => JSON.stringify(member) !== "{}"));
}

/** Which failure ends a run, and what it has called by then, depends on the order of its statements. */
async function observe(execute, text, { operation, input, context, makeTools }, requestedFields) {
  const { tools, calls } = makeTools();
  const options = { document: parseBridge(text), operation, input, context, tools, requestedFields };
  const result = await execute(options).catch((error) => ({ failure: error.name }));
  if (result.failure) return result;
  for (let seen = -1; seen < calls.length;) {
    seen = calls.length;
    await nextTurn().then(nextTurn).then(nextTurn);
  }
  const data = requestedFields ? withoutEmptyObjects(result.data) : result.data;
  return { data, calls: calls.map(({ tool, input }) => `${tool} ${input}`).sort() };
}

it.each(engines)(
  "a short form gives the data and calls of its long spelling, on the $name",
  SEARCH,
  async ({ execute }) => {
    let successes = 0;
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const program = twinProgram(random, { failures: random.chance(0.4) });
      const fields = random.chance(0.4) ? program.fields.filter(() => random.chance(0.3)) : undefined;
      const long = await observe(execute, program.longText, program, fields);
      const about = `seed ${seed}, fields ${fields}:\n${program.text}\n${program.longText}`;
      expect(await observe(execute, program.text, program, fields), about).toStrictEqual(long);
      if (long.calls?.length > 0) successes++;
    }
    expect(successes).toBeGreaterThan(SEEDS.length / 3);
  },
);
