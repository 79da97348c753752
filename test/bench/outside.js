/** The upstream and the clients of the HTTP benchmark, in a process apart from the gateway that is measured. */
import { once } from "node:events";
import { Agent, createServer, request } from "node:http";
import { text } from "node:stream/consumers";
import { tools } from "./scenarios.js";

const CLIENTS = 32;

const upstream = createServer(async ({ url }, response) => {
  const reply = url.startsWith("/users/") ? await tools.users({ id: "7" }) : await tools.weather({ city: "Oslo" });
  response.setHeader("content-type", "application/json").end(JSON.stringify(reply));
}).listen(0, "127.0.0.1");
await once(upstream, "listening");

const agent = new Agent({ keepAlive: true });

async function post(port, query) {
  const headers = { "content-type": "application/json" };
  const sent = request({ host: "127.0.0.1", port, path: "/graphql", method: "POST", headers, agent });
  const [response] = await once(sent.end(JSON.stringify({ query })), "response");
  const body = await text(response);
  if (response.statusCode !== 200 || body.includes('"errors"')) throw new Error(`The gateway answered ${body}`);
  return body;
}

process.on("message", async ({ port, query, ms }) => {
  const latencies = [];
  const start = performance.now();
  let body;
  const client = async () => {
    for (let sentAt = start; sentAt < start + ms; sentAt = performance.now()) {
      body = await post(port, query);
      latencies.push(performance.now() - sentAt);
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  process.send({ body, latencies, perSecond: (latencies.length * 1000) / (performance.now() - start) });
});
process.on("disconnect", () => process.exit());
process.send(`http://127.0.0.1:${upstream.address().port}`);
