/**
 * How far the property tests search. EFFORT multiplies their number of cases: it is 1 in `npm test`, and 10 in
 * `npm run test:long`. FIRST_SEED chooses other cases: `EFFORT=500 FIRST_SEED=9000 npx vitest run differential`.
 */
function setting(name) {
  const value = Number(process.env[name] ?? 1);
  if (Number.isSafeInteger(value) && value >= 1) return value;
  throw new Error(`${name} must be a whole number from 1 up, but is "${process.env[name]}".`);
}

const EFFORT = setting("EFFORT");
export const FIRST_SEED = setting("FIRST_SEED");

/** The number of cases for a test that tries `quickCount` of them in `npm test`. */
export const scaled = (quickCount) => quickCount * EFFORT;

/** One seed for each of those cases. */
export const seeds = (quickCount) => Array.from({ length: scaled(quickCount) }, (_, index) => FIRST_SEED + index);

/** The options of a property test, whose time grows with its cases. */
export const SEARCH = { timeout: Math.min(scaled(60_000), 2 ** 31 - 1) };
