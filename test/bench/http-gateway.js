/** One contender of the HTTP benchmark. It has a process to itself, so the CPU time and the memory are its own. */
import { once } from "node:events";
import { createServer } from "node:http";
import { createYoga } from "graphql-yoga";
import { GATEWAYS } from "./http-gateways.js";

const [name, upstream] = process.argv.slice(2);
const yoga = createYoga({ ...GATEWAYS[name](upstream), logging: false });
// Connections stay open while the other contenders have their turns.
const server = createServer({ keepAliveTimeout: 600_000 }, yoga).listen(0, "127.0.0.1");
await once(server, "listening");

process.on("message", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({ cpuMs: (userCPUTime + systemCPUTime) / 1000, peakMegabytes: maxRSS / 1000 });
});
process.on("disconnect", () => process.exit());
process.send(`http://127.0.0.1:${server.address().port}`);
