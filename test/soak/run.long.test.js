import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { FAULTS } from "./upstream.js";

it("a short soak meets every fault, and finds no violation", { timeout: 300_000 }, async () => {
  const script = fileURLToPath(new URL("run.js", import.meta.url));
  const soak = spawn(process.execPath, ["--expose-gc", script, "--requests", "1000"]);
  onTestFinished(() => soak.kill());
  const [figures, complaints, [status]] = await Promise.all([
    text(soak.stdout),
    text(soak.stderr),
    once(soak, "close"),
  ]);

  expect([complaints, status]).toEqual(["", 0]);
  expect(figures).toMatch(/^Requests: +1000, 100 at a time/m);
  expect(figures).toMatch(/^Clients that left early: +[1-9]/m);
  for (const fault of [...Object.keys(FAULTS), "token", "status-401"])
    expect(figures).toMatch(new RegExp(` ${fault} [1-9]`));
});
