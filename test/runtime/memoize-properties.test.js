import { isDeepStrictEqual } from "node:util";
import { executeBridge, parseBridge } from "bridgewire";
import { expect, it } from "vitest";
import { SEARCH, seeds } from "../support/effort.js";
import { seeded } from "../support/random.js";

const document = parseBridge(`version 1.5
  bridge Query.q {
    with input as i  with output as o
    o <- i.rows[] as row {
      with number memoize
      number.value <- row.value
      .n <- number
    }
  }`);

/** From few parts, so that many are equal, and many more start alike. */
function randomValue(random, depth = 0) {
  const members = () => random.some(0, 2, () => randomValue(random, depth + 1));
  if (depth > 2 || random.chance(0.4)) return random.pick([1, "1", 1n, "a", NaN, null, new Date(1)]);
  if (random.chance(0.5)) return members();
  return Object.fromEntries(members().map((member) => [random.pick(["a", "b", "1"]), member]));
}

it("memoize shares a call between just those inputs that are equal", SEARCH, async () => {
  for (const seed of seeds(20)) {
    const random = seeded(seed);
    const values = random.some(100, 100, () => randomValue(random));
    let calls = 0;
    const input = { rows: values.map((value) => ({ value })) };
    const { data } = await executeBridge({ document, operation: "Query.q", input, tools: { number: () => calls++ } });
    const firstEqual = values.map((value) => values.findIndex((other) => isDeepStrictEqual(value, other)));
    const firstSharing = data.map(({ n }) => data.findIndex((other) => other.n === n));
    expect(firstSharing, `seed ${seed}`).toEqual(firstEqual);
  }
});
