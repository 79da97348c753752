import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { median, printTable } from "./measure.js";

const SIZES = { rows: [10_000, 100_000], wires: [1000, 10_000] };
const REPEATS = 3;

/** Peak memory is a property of a process, so each figure gets its own. */
function measure(kind, size, engine) {
  const script = fileURLToPath(new URL("one-size.js", import.meta.url));
  const runs = Array.from({ length: REPEATS }, () =>
    JSON.parse(execFileSync(process.execPath, [script, kind, size, engine])),
  );
  return { ms: median(runs.map(({ ms }) => ms)), megabytes: median(runs.map(({ megabytes }) => megabytes)) };
}

export function growth() {
  for (const [kind, sizes] of Object.entries(SIZES)) {
    const [small, large] = sizes.map((size) => `${size.toLocaleString("en")} ${kind}`);
    const rows = ["bridgeTransform", "Interpreter", "Compiler"].map((engine) => {
      const [before, after] = sizes.map((size) => measure(kind, size, engine));
      const cells = [before, after].map(({ ms, megabytes }) => `${ms.toFixed(0)} ms, ${megabytes.toFixed(0)} MB`);
      return [engine, ...cells, (after.ms / before.ms).toFixed(1)];
    });
    printTable(`Growth in ${kind}: time from text to first result, and added peak memory`, [
      ["Engine", small, large, "Time ratio"],
      ...rows,
    ]);
  }
}
