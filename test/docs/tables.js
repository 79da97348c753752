/** The tables in which the manual shows results, so that tests check the very values that people read. */
import { readFileSync } from "node:fs";
import { executeBridge, parseBridge } from "bridgewire";
import { expect } from "vitest";
import { exampleOf } from "../support/docs.js";

export const textOf = (page) => readFileSync(new URL(`../../${page}`, import.meta.url), "utf8");

const cellsOf = (line) => line.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll("\\|", "|"));

/** The rows of the first table from `marker` on, each as an object by column title. */
export function tableAt(page, marker) {
  const text = textOf(page);
  if (!text.includes(marker)) throw new Error(`${page} does not hold "${marker}"`);
  const [table] = /(^\|.*\n)+/m.exec(text.slice(text.indexOf(marker)));
  const [titles, , ...rows] = table.trim().split("\n").map(cellsOf);
  return rows.map((cells) => Object.fromEntries(titles.map((title, column) => [title, cells[column]]).slice(1, -1)));
}

/** The code spans of a cell. */
export const codeIn = (cell = "") => [...cell.matchAll(/`(.*?)`/g)].map(([, code]) => code);

export const jsonIn = (cell) => cell && JSON.parse(codeIn(cell)[0]);

/** Runs the named file once for each row of the table below it. Its columns are Input, Context, Fields, Result and Calls. */
export async function expectResults(page, name, tools) {
  const document = parseBridge(exampleOf(page, name));
  const { type, field } = document.instructions.find(({ kind }) => kind === "bridge");
  for (const row of tableAt(page, `name=${name}\n`)) {
    const request = { input: jsonIn(row.Input), context: jsonIn(row.Context), requestedFields: codeIn(row.Fields) };
    const options = { document, operation: `${type}.${field}`, tools, trace: "basic", ...request };
    const outcome = await executeBridge(options).catch((error) => error);
    if (row.Result.startsWith("Fails")) expect(outcome.message).toBe(codeIn(row.Result)[0]);
    else expect(outcome.data ?? outcome).toEqual(jsonIn(row.Result));
    if (!row.Calls) continue;
    const calls = [...row.Calls.matchAll(/`(.*?)`(?: × (\d+))?/g)].flatMap(([, fn, n = 1]) =>
      Array(Number(n)).fill(fn),
    );
    expect(outcome.traces.map(({ fn }) => fn).sort()).toEqual(calls.sort());
  }
}
