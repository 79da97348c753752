/** Requests through Yoga to an upstream on loopback. The gateways take turns, each in a process of its own. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { GATEWAYS } from "./http-gateways.js";
import { QUERIES } from "./http-workload.js";
import { expectEqual, geometricMean, median, microseconds, printTable } from "./measure.js";

/** Each gateway warms up on each query, and has a slice for each query in each round. */
const FULL = { warmUpMs: 2000, rounds: 9, sliceMs: 400 };
const SHORT = { warmUpMs: 1000, rounds: 3, sliceMs: 250 };

/** Starts a process that serves something. `ask` sends it a message, and gives its answer. */
async function start(file, ...args) {
  const child = fork(new URL(file, import.meta.url), args);
  const onExit = () => {
    throw new Error(`${file} ended early`);
  };
  const next = async () => (await once(child, "message"))[0];
  child.on("exit", onExit);
  return {
    origin: await next(),
    ask(message) {
      child.send(message);
      return next();
    },
    stop: () => child.off("exit", onExit).disconnect(),
  };
}

/** Gives each gateway's figures on one query. Ratios are taken within a round, so that the machine's moods cancel. */
async function compare(gateways, outside, query, { warmUpMs, rounds, sliceMs }) {
  const load = async (gateway, ms) => {
    const before = await gateway.ask({});
    const result = await outside.ask({ origin: gateway.origin, query, ms });
    const after = await gateway.ask({});
    return { ...result, cpuMs: (after.cpuMs - before.cpuMs) / result.latencies.length };
  };
  const warmed = [];
  for (const gateway of gateways) warmed.push(await load(gateway, warmUpMs));
  if (warmed[0].answer.errors) throw new Error(JSON.stringify(warmed[0].answer));
  expectEqual(warmed.map(({ answer, callsEach }) => ({ answer, callsEach })));

  const slices = gateways.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < gateways.length; turn++) {
      const at = (turn + round) % gateways.length;
      slices[at].push(await load(gateways[at], sliceMs));
    }
  }
  return slices.map((own) => {
    const latencies = own.flatMap((slice) => slice.latencies).sort((a, b) => a - b);
    return {
      perSecond: median(own.map((slice) => slice.perSecond)),
      p99: latencies[Math.floor(latencies.length * 0.99)],
      cpuMs: median(own.map((slice) => slice.cpuMs)),
      ratio: median(own.map((slice, round) => slice.perSecond / slices[0][round].perSecond)),
      cpuRatio: median(own.map((slice, round) => slices[0][round].cpuMs / slice.cpuMs)),
    };
  });
}

export async function http({ isShort }) {
  const names = Object.keys(GATEWAYS);
  const outside = await start("http-outside.js");
  const gateways = await Promise.all(names.map((name) => start("http-gateway.js", name, outside.origin)));
  const byQuery = [];
  for (const [title, query] of Object.entries(QUERIES)) {
    const figures = await compare(gateways, outside, query, isShort ? SHORT : FULL);
    byQuery.push(figures);
    printTable(`${title}, 32 requests at a time: ${query}`, [
      ["Gateway on Yoga", "Requests a second", "Of the first's", "p99", "CPU time for each"],
      ...figures.map(({ perSecond, ratio, p99, cpuMs }, at) => [
        names[at],
        Math.round(perSecond).toLocaleString("en"),
        ratio.toFixed(2),
        `${p99.toFixed(0)} ms`,
        microseconds(cpuMs),
      ]),
    ]);
  }

  const usage = await Promise.all(gateways.map((gateway) => gateway.ask({})));
  const meanOf = (at, key) => geometricMean(byQuery.map((figures) => figures[at][key]));
  printTable("Geometric means of the three queries", [
    ["Gateway on Yoga", "Throughput", "Requests for the same CPU time", "p99", "Peak memory"],
    ...names.map((name, at) => [
      name,
      meanOf(at, "ratio").toFixed(2),
      meanOf(at, "cpuRatio").toFixed(2),
      `${meanOf(at, "p99").toFixed(0)} ms`,
      `${usage[at].peakMegabytes.toFixed(0)} MB`,
    ]),
  ]);
  for (const each of [...gateways, outside]) each.stop();
}
