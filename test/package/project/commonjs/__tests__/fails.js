/** Must fail, which shows that Jest runs the scenarios and is told how they end. */
const { regressionTest } = require("bridgewire/testing");

regressionTest("a wrong expectation", {
  bridge: 'version 1.5  bridge Query.book { with output as o  o.title = "Emma" }',
  scenarios: { "Query.book": { "has another title": { input: {}, assertData: { title: "Persuasion" } } } },
});
