/** The process around the gateway: the upstream behind it, and the clients that run.js sets on it. */
import { Agent, request } from "node:http";
import { json } from "node:stream/consumers";
import { seeded } from "../support/random.js";
import { QUERY, randomScenario, STALLS, violationsIn } from "./scenarios.js";
import { startUpstream } from "./upstream.js";

const PATIENCE_MS = 60_000;
/** A broken gateway is not worth the rest of the run. */
const MOST_VIOLATIONS = 100;

const upstream = await startUpstream();
const tickets = new Set();
/** By secret, how to make a client leave that is waiting for one of its calls to stall. */
const leavers = new Map();
upstream.calls.on("call", ({ secret, fault }) => STALLS.includes(fault) && leavers.get(secret)?.());

/** Gives the gateway's answer, or nothing if the client left. */
function ask(gatewayUrl, agent, { secret, path, calls, leaves }) {
  return new Promise((resolve, reject) => {
    const headers = { "content-type": "application/json", "x-secret": secret };
    const outgoing = request(gatewayUrl + path, { method: "POST", headers, agent, timeout: PATIENCE_MS });
    outgoing.on("response", (response) => resolve(json(response))).on("error", reject);
    outgoing.on("timeout", () => outgoing.destroy(new Error(`nothing came for ${PATIENCE_MS} ms`)));
    outgoing.end(JSON.stringify({ query: QUERY, variables: calls }));

    const leave = () => (resolve(), outgoing.destroy());
    if (leaves === "at a stall") leavers.set(secret, leave);
    else if (leaves !== undefined) setTimeout(leave, leaves);
  }).finally(() => leavers.delete(secret));
}

async function sendLoad({ gatewayUrl, requests, seed, concurrency }) {
  const tally = { answered: 0, partial: 0, abandoned: 0, upstreamCalls: {}, errorCodes: {}, violations: [] };
  const count = (counts, name) => (counts[name] = (counts[name] ?? 0) + 1);
  const countCall = ({ fault }) => count(tally.upstreamCalls, fault);
  const random = seeded(seed);
  const agent = new Agent({ keepAlive: true });

  async function play(scenario) {
    const answer = await ask(gatewayUrl, agent, scenario);
    count(tally, answer ? "answered" : "abandoned");
    if (!answer) return;
    if (answer.errors) tally.partial++;
    for (const error of answer.errors ?? []) count(tally.errorCodes, error.extensions?.code);
    tally.violations.push(...violationsIn(answer, scenario, tickets));
  }

  let started = 0;
  async function client() {
    while (started++ < requests && tally.violations.length < MOST_VIOLATIONS) {
      const scenario = randomScenario(random);
      await play(scenario).catch((error) => tally.violations.push(`No answer: ${JSON.stringify(scenario)}: ${error}`));
    }
  }

  const start = performance.now();
  upstream.calls.on("call", countCall);
  await Promise.all(Array.from({ length: concurrency }, client));
  upstream.calls.off("call", countCall);
  agent.destroy();
  return { ...tally, seconds: (performance.now() - start) / 1000 };
}

process.on("message", async (load) => process.send(await sendLoad(load)));
process.on("disconnect", () => process.exit());
process.send(upstream.url);
