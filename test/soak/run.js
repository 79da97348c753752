/**
 * `npm run soak -- [--requests N] [--seed N]`: a gateway under faults. This process holds only the gateway, so that the
 * memory, sockets and timers that it counts are the gateway's. The upstream and the clients are in another.
 */
import { fork } from "node:child_process";
import { once } from "node:events";
import { parseArgs } from "node:util";
import { startGateway } from "./gateway.js";
import { leaksBetween, watchResources } from "./resources.js";

const CONCURRENCY = 100;
const TIME_LIMIT_MINUTES = 30;

function fail(message) {
  console.error(message);
  process.exit(1);
}

const { values } = parseArgs({
  options: { requests: { type: "string", default: "100000" }, seed: { type: "string", default: "1" } },
});
for (const [name, text] of Object.entries(values)) {
  if (!/^[1-9]\d*$/.test(text)) fail(`--${name} must be a whole number of at least 1, but is "${text}".`);
}
if (!globalThis.gc) fail("The soak measures memory, so it needs node --expose-gc. Use: npm run soak");

setTimeout(fail, TIME_LIMIT_MINUTES * 60_000, `The soak did not end within ${TIME_LIMIT_MINUTES} minutes.`).unref();

const rejections = [];
process.on("unhandledRejection", (reason) => rejections.push(`Unhandled rejection: ${reason?.stack ?? reason}`));

const world = fork(new URL("world.js", import.meta.url), { execArgv: [] });
world.on("exit", (code) => fail(`The process of the upstream and the clients ended early, with status ${code}.`));
const [upstreamUrl] = await once(world, "message");
const gatewayUrl = await startGateway(upstreamUrl);

async function sendLoad(requests, seed) {
  world.send({ gatewayUrl, requests, seed, concurrency: CONCURRENCY });
  const [tally] = await once(world, "message");
  return tally;
}

const atRest = watchResources();
const cold = await atRest();
// Compiled code, pools and the cache's store fill up before memory is first measured.
const warmUp = await sendLoad(Math.max(1000, Math.ceil(values.requests / 20)), 0);
const before = { ...cold, bytes: (await atRest()).bytes };
const load = await sendLoad(Number(values.requests), Number(values.seed));
const after = await atRest();

const violations = [...warmUp.violations, ...load.violations, ...rejections, ...leaksBetween(before, after)];
const mebibytes = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
const listed = (counts) =>
  Object.entries(counts)
    .map(([name, count]) => `${name} ${count}`)
    .sort()
    .join(", ");

const figures = {
  Requests: `${load.answered + load.abandoned}, ${CONCURRENCY} at a time, in ${load.seconds.toFixed(0)} s`,
  Answered: `${load.answered}, of which ${load.partial} had errors`,
  "Clients that left early": load.abandoned,
  "Upstream calls": listed(load.upstreamCalls),
  "Field errors": listed(load.errorCodes),
  "Unhandled rejections": rejections.length,
  "Memory after GC": `${mebibytes(before.bytes)} before, ${mebibytes(after.bytes)} after`,
  Sockets: `${before.sockets} before, ${after.sockets} after`,
  Timers: `${before.timers} before, ${after.timers} after`,
  Violations: violations.length,
};
for (const [name, figure] of Object.entries(figures)) console.log(`${`${name}:`.padEnd(25)}${figure}`);

if (violations.length > 0) {
  // The first of each kind: one fault can cause thousands.
  const byKind = new Map(violations.toReversed().map((violation) => [violation.split(":")[0], violation]));
  fail([...byKind.values()].join("\n"));
}
process.exit(0);
