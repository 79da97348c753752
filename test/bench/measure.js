import { deepStrictEqual } from "node:assert";

const ROUNDS = 41;
const SLICE_MS = 12;
const WARM_UP_MS = 600;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export function expectEqual(results) {
  for (const result of results)
    deepStrictEqual(JSON.parse(JSON.stringify(result)), JSON.parse(JSON.stringify(results[0])));
}

/** In milliseconds. On a busy machine the clock would also count other processes, and cut the warm-up short. */
function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function timeOf(run, count) {
  const start = cpuTime();
  for (let done = 0; done < count; done++) await run();
  return Math.max(cpuTime() - start, 0.001) / count;
}

/**
 * Runs the contenders in turn, in short slices, so that whatever else the machine does falls on them all. The first
 * is the baseline. Gives each one's median time in milliseconds, and the median of its ratios within a round.
 */
export async function race(contenders, resultOf = (result) => result) {
  expectEqual(await Promise.all(contenders.map(async (run) => resultOf(await run()))));
  const counts = [];
  for (const run of contenders) {
    let count = 1;
    for (const end = cpuTime() + WARM_UP_MS; cpuTime() < end;) {
      count = Math.ceil(SLICE_MS / (await timeOf(run, count)));
    }
    counts.push(count);
  }
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const times = [];
    for (let turn = 0; turn < contenders.length; turn++) {
      const at = (turn + round) % contenders.length;
      times[at] = await timeOf(contenders[at], counts[at]);
    }
    rounds.push(times);
  }
  return contenders.map((_, at) => ({
    ms: median(rounds.map((times) => times[at])),
    ratio: median(rounds.map((times) => times[at] / times[0])),
  }));
}

/** As Markdown, for docs/performance.md. */
export function printTable(title, [header, ...rows]) {
  const widths = header.map((_, column) => Math.max(...[header, ...rows].map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  console.log(
    [`\n${title}\n`, line(header), line(widths.map((width) => "-".repeat(width))), ...rows.map(line)].join("\n"),
  );
}

export const microseconds = (ms) => `${Number((ms * 1000).toPrecision(3)).toLocaleString("en")} µs`;
