import { executeBridge, parseBridge } from "bridgewire";
import { expect, it } from "vitest";
import { SEARCH, seeds } from "../support/effort.js";
import { randomProgram } from "../support/programs.js";
import { seeded } from "../support/random.js";
import { failuresOf } from "./support.js";

it("passes a true scenario of a random program on every engine", SEARCH, async () => {
  for (const seed of seeds(10)) {
    const random = seeded(seed);
    const program = randomProgram(random, { panics: random.chance(0.3), failures: random.chance(0.6) });
    const { text, operation, input, context } = program;
    const fields = random.chance(0.4) ? program.fields.filter(() => random.chance(0.3)) : undefined;
    const { tools } = program.makeTools();
    const options = { document: parseBridge(text), operation, input, context, tools, requestedFields: fields };
    const truth = await executeBridge(options).then(
      ({ data }) => ({ assertData: (actual) => expect(actual).toStrictEqual(data) }),
      ({ message }) => ({ assertError: (actual) => expect(actual.message).toBe(message) }),
    );
    const scenarios = { [operation]: { one: { input, fields, ...truth } } };
    const failures = await failuresOf({ bridge: text, tools, context, scenarios, coverage: false });
    expect.soft(failures, `seed ${seed}, fields ${JSON.stringify(fields)}`).toEqual({});
  }
});
