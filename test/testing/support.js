import { regressionTest } from "bridgewire/testing";

/** Registers a regression test with a runner that only lists the tests, by their titles below the suite's. */
export function collect(options) {
  const tests = new Map();
  const titles = [];
  const runner = {
    describe(title, body) {
      titles.push(title);
      body();
      titles.pop();
    },
    it: (title, body) => tests.set([...titles.slice(1), title].join(" > "), body),
  };
  regressionTest("suite", { runner, ...options });
  return tests;
}

/** The messages of the tests that fail, by title. */
export async function failuresOf(options) {
  const failures = {};
  for (const [title, body] of collect(options)) await body().catch((error) => (failures[title] = error.message));
  return failures;
}

/** The messages of the engines on which one scenario of `Query.q` fails. */
export async function tryScenario(body, scenario, options) {
  const failures = await failuresOf({
    bridge: `version 1.5\nbridge Query.q {\n${body}\n}`,
    scenarios: { "Query.q": { one: scenario } },
    coverage: false,
    ...options,
  });
  return Object.fromEntries(Object.entries(failures).map(([title, text]) => [title.split(" > ").at(-1), text]));
}

export const ECHO = "with input as i  with output as o  o <- i.value";
