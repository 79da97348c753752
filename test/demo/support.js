import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

const START = fileURLToPath(new URL("../../fixtures/demo/start.js", import.meta.url));

/** Runs what `npm start` runs, against the built package, until the test ends. */
export function spawnDemo(port) {
  const child = spawn(process.execPath, [START], { env: { ...process.env, PORT: port } });
  onTestFinished(() => child.kill());
  const demo = { child, stdout: "", stderr: "", exitCode: once(child, "close").then(([code]) => code) };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (demo[stream] += text));
  return demo;
}

export async function startDemo() {
  const demo = spawnDemo("0");
  await vi.waitUntil(() => demo.stdout.includes("Ctrl-C") || demo.child.exitCode !== null, { timeout: 50_000 });
  demo.url = /http:\S+/.exec(demo.stdout)?.[0];
  if (!demo.url) throw new Error(`The demo did not start: ${demo.stderr}`);
  return demo;
}

/** Presses Ctrl-C, and gives all the upstream calls that the terminal showed, sorted. */
export async function stopAndListCalls(demo) {
  demo.child.kill("SIGINT");
  await demo.exitCode;
  return [...demo.stdout.matchAll(/^ {2}(\w+) +(.*)$/gm)].map(([, service, call]) => `${service} ${call}`).sort();
}

export async function post(url, query) {
  const headers = { "content-type": "application/json" };
  return (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) })).json();
}
