/** The upstream and the clients of the HTTP benchmark. They must cost less than the gateway, or they would set the pace. */
import { once } from "node:events";
import { createServer } from "node:http";
import { Agent } from "undici";
import { REPLIES } from "./http-workload.js";

const CLIENTS = 32;
const headers = { "content-type": "application/json" };

const bodies = new Map([...REPLIES].map(([path, reply]) => [path, Buffer.from(JSON.stringify(reply))]));
let calls = 0;

// Connections stay open while the other contenders have their turns.
const upstream = createServer({ keepAliveTimeout: 600_000 }, ({ url }, response) => {
  const body = bodies.get(url);
  calls++;
  response.writeHead(200, { ...headers, "content-length": body.length }).end(body);
}).listen({ port: 0, host: "127.0.0.1", backlog: 1024 });
await once(upstream, "listening");

const agent = new Agent();

function post(origin, body) {
  return new Promise((resolve, reject) => {
    const chunks = [];
    const handler = {
      onConnect() {},
      onHeaders: () => true,
      onData: (chunk) => chunks.push(chunk),
      onComplete: () => resolve(Buffer.concat(chunks)),
      onError: reject,
    };
    agent.dispatch({ origin, path: "/graphql", method: "POST", headers, body }, handler);
  });
}

process.on("message", async ({ origin, query, ms }) => {
  const body = JSON.stringify({ query });
  const latencies = [];
  const start = performance.now();
  let first;
  calls = 0;
  const client = async () => {
    for (let sentAt = start; sentAt < start + ms; sentAt = performance.now()) {
      const answer = await post(origin, body);
      latencies.push(performance.now() - sentAt);
      if (!answer.equals((first ??= answer))) throw new Error(`The gateway answered ${first}, and then ${answer}`);
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  const perSecond = (latencies.length * 1000) / (performance.now() - start);
  process.send({ answer: JSON.parse(first), callsEach: calls / latencies.length, latencies, perSecond });
});
process.on("disconnect", () => process.exit());
process.send(`http://127.0.0.1:${upstream.address().port}`);
