import { executeBridge as interpret, parseBridge } from "bridgewire";
import { compileBridge, executeBridge as executeCompiled } from "bridgewire/compiler";
import { std } from "bridgewire/runtime";
import { expect, it } from "vitest";
import { SEARCH, seeds } from "../../support/effort.js";
import { overlappingProgram } from "../../support/overlapping-programs.js";
import { randomProgram } from "../../support/programs.js";
import { seeded } from "../../support/random.js";
import { twinProgram } from "../../support/twin-programs.js";

const SEEDS = seeds(64);
const AsyncFunction = (async () => {}).constructor;

/** Calls that a failed run left in flight end within a few turns of the event loop. */
async function quiet(calls) {
  for (let idle = 0; idle < 4;) {
    const seen = calls.length;
    await new Promise(setImmediate);
    idle = seen === calls.length ? idle + 1 : 0;
  }
}

async function observe(program, run) {
  const { tools, calls, batches } = program.makeTools();
  const outcome = await run(tools).then(
    (data) => ({ data }),
    ({ name, message, bridgeLoc, extensions }) => ({ error: { name, message, bridgeLoc, extensions } }),
  );
  await quiet(calls);
  return { ...outcome, calls, batches };
}

function caseOf(seed) {
  const random = seeded(seed);
  const generate = [overlappingProgram, randomProgram, overlappingProgram, randomProgram, twinProgram, randomProgram][
    seed % 6
  ];
  const program = generate(random, { panics: random.chance(0.3), failures: random.chance(0.6) });
  const requestedFields = random.chance(0.4) ? program.fields.filter(() => random.chance(0.3)) : undefined;
  const { operation, input, context } = program;
  const options = { document: parseBridge(program.text), operation, input, context, requestedFields };
  return { program, options, partialSuccess: random.chance(0.2) };
}

it("gives the interpreter's data, errors, calls and batches for random programs", SEARCH, async () => {
  const endings = { data: 0, error: 0 };
  for (const seed of SEEDS) {
    const { program, options, partialSuccess } = caseOf(seed);
    const on = (execute) =>
      observe(program, async (tools) => (await execute({ ...options, partialSuccess, tools })).data);
    const expected = await on(interpret);
    expect(await on(executeCompiled), `seed ${seed}:\n${program.text}`).toStrictEqual(expected);
    endings["data" in expected ? "data" : "error"]++;
  }
  // A generator whose programs all fail early would prove little.
  expect(endings.data).toBeGreaterThan(SEEDS.length / 2);
  expect(endings.error).toBeGreaterThan(SEEDS.length / 20);
});

it("gives the same from a function built ahead of time", SEARCH, async () => {
  for (const seed of seeds(8)) {
    const { program, options } = caseOf(seed);
    const built = new AsyncFunction(
      "input",
      "tools",
      "context",
      "__opts",
      compileBridge(options.document, options).functionBody,
    );
    const actual = await observe(program, (tools) => built(options.input, { std, ...tools }, options.context));
    const expected = await observe(program, async (tools) => (await interpret({ ...options, tools })).data);
    expect(actual, `seed ${seed}:\n${program.text}`).toStrictEqual(expected);
  }
});
