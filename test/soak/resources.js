/** Counts what this process holds. Node's own list leaves out unreferenced sockets and timers, which leak as well. */
import { subscribe } from "node:diagnostics_channel";
import { setTimeout as sleep } from "node:timers/promises";

/** Long enough for `fetch` to close its idle connections. Nothing else closes one on the gateway's behalf. */
const SETTLING_MS = 30_000;
/** The heap never returns to the very byte: the engine keeps compiling. Over a full run this is 31 bytes a request. */
const MEMORY_ALLOWANCE = 3 * 2 ** 20;

function watchSockets() {
  const open = new Set();
  for (const channel of ["net.client.socket", "net.server.socket"]) {
    subscribe(channel, ({ socket }) => open.add(socket.once("close", () => open.delete(socket))));
  }
  return open;
}

function watchTimers() {
  const pending = new Set();
  const { setTimeout, setInterval, clearTimeout } = globalThis;
  const track = (timer) => (pending.add(timer), timer);
  globalThis.setTimeout = (callback, ...rest) => {
    const timer = setTimeout((...args) => (pending.delete(timer), callback(...args)), ...rest);
    return track(timer);
  };
  globalThis.setInterval = (...args) => track(setInterval(...args));
  globalThis.clearTimeout = globalThis.clearInterval = (timer) => (pending.delete(timer), clearTimeout(timer));
  return pending;
}

async function liveBytes() {
  // Several rounds, since `fetch` frees much in finalizers, which run between them.
  for (let round = 0; round < 5; round++) {
    globalThis.gc();
    await sleep(20);
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** Starts counting. Gives a function that waits for the process to come to rest, and says what it then holds. */
export function watchResources() {
  const sockets = watchSockets();
  const timers = watchTimers();
  return async () => {
    for (let waited = 0; waited < SETTLING_MS && sockets.size + timers.size > 0; waited += 100) await sleep(100);
    return { bytes: await liveBytes(), sockets: sockets.size, timers: timers.size };
  };
}

export function leaksBetween(before, after) {
  const allowances = { bytes: MEMORY_ALLOWANCE, sockets: 0, timers: 0 };
  return Object.entries(allowances)
    .filter(([name, allowance]) => after[name] - before[name] > allowance)
    .map(([name]) => `Leaked ${name}: ${after[name] - before[name]}`);
}
