/** What the compiled executor's plugin costs a server whose clients seldom send the same query again. */
import { bridgeTransform, parseBridge } from "bridgewire";
import { useBridgeExecutor } from "bridgewire/compiler";
import { createSchema, createYoga } from "graphql-yoga";
import { microseconds, printTable, race } from "./measure.js";
import { bridgeOf, scenarios, tools } from "./scenarios.js";

const [scenario] = scenarios;

/** Each call sends a query that is new to the server, `times` times. */
function client(plugins, times) {
  const schema = bridgeTransform(createSchema({ typeDefs: scenario.types }), parseBridge(bridgeOf(scenario)), {
    tools,
  });
  const yoga = createYoga({ schema, plugins });
  let count = 0;
  return async () => {
    const body = JSON.stringify({ query: `query Q${count++} { q(id: "7") ${scenario.selection} }` });
    const request = { method: "POST", headers: { "content-type": "application/json" }, body };
    let answer;
    for (let sent = 0; sent < times; sent++) answer = await (await yoga.fetch("/graphql", request)).json();
    return answer;
  };
}

export async function oneOff() {
  const table = [["Each query is sent", "Without the plugin", "With it"]];
  // The third request is the one that compiles, so three is the worst number.
  for (const [name, times] of Object.entries({ Once: 1, "Three times": 3 })) {
    const [without, withIt] = await race([client([], times), client([useBridgeExecutor()], times)]);
    table.push([name, microseconds(without.ms), withIt.ratio.toFixed(2)]);
  }
  printTable("A stream of new queries through Yoga: time with useBridgeExecutor over that without", table);
}
