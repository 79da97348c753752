/** Follows the tutorial and the page on debugging with their own files and commands. Only the ports differ. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { project } from "../cli/support.js";
import { post } from "../demo/support.js";
import { exampleOf } from "../support/docs.js";

const example = (name) => exampleOf("docs/tutorial.md", name);
const PAGES_ORIGIN = "http://127.0.0.1:3000";

async function startApi() {
  const program = example("api")
    .replace("3000", "0")
    .replace(".listen(", '.on("listening", function () { console.log(this.address().port); }).listen(');
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  const child = spawn(process.execPath, ["--input-type=module", "--eval", program], { cwd });
  onTestFinished(() => child.kill());
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  await vi.waitUntil(() => output.includes("ready"), { timeout: 50_000 });
  return {
    origin: `http://127.0.0.1:${parseInt(output)}`,
    output: () => output,
    stop: () => child.kill() && once(child, "close"),
  };
}

const firstFiles = (origin) => ({
  "schema.graphql": example("read-schema"),
  "books.bridge": example("read-wiring").replace(PAGES_ORIGIN, origin),
});

async function serve(folder) {
  const server = folder.start(`${example("serve").trim().replace("npx bridgewire ", "")} --port 0`);
  onTestFinished(() => server.child.kill());
  const [url] = await server.waitFor("stdout", /http:\S+graphql/);
  return { server, ask: (query) => post(url, query) };
}

it("the tutorial's gateway reads, joins, pages and writes, as its files grow", async () => {
  const api = await startApi();
  const folder = project(firstFiles(api.origin));
  const { server, ask } = await serve(folder);
  async function dataOf(query) {
    const { data, errors } = await ask(query);
    expect(errors).toBeUndefined();
    return data;
  }
  function add(step) {
    folder.write("schema.graphql", folder.read("schema.graphql") + example(`${step}-schema`));
    folder.write("books.bridge", folder.read("books.bridge") + example(`${step}-wiring`));
    return vi.waitFor(() => dataOf(example(`${step}-query`)), { timeout: 30_000 });
  }
  const [austen, stoker] = [{ name: "Jane Austen" }, { name: "Bram Stoker" }];

  expect(await dataOf(example("read-query"))).toEqual({ book: { title: "Emma", authorId: "austen" } });
  expect(await dataOf("{ book(id: 9) { title } }")).toEqual({ book: null });

  expect(await add("join")).toEqual({ book: { author: stoker } });

  const { nodes, pageInfo } = (await add("page")).books;
  expect(nodes).toEqual([
    { title: "Emma", author: austen },
    { title: "Dracula", author: stoker },
  ]);
  await expect.poll(api.output).toContain(`GET /authors?id_in=stoker\n${example("page-requests")}`);
  expect(
    await dataOf(`{ books(after: "${pageInfo.endCursor}") { nodes { title } pageInfo { hasNextPage } } }`),
  ).toEqual({
    books: { nodes: [{ title: "Persuasion" }], pageInfo: { hasNextPage: false } },
  });

  expect(await add("write")).toEqual({
    addBook: { author: austen },
    updateBook: { title: "Emma: A Novel" },
    deleteBook: { title: "Dracula" },
  });
  expect(await (await fetch(`${api.origin}/books`)).json()).toMatchObject(
    ["Emma: A Novel", "Persuasion", "Sanditon"].map((title) => ({ title, author_id: "austen" })),
  );
  expect(server.output.stderr).not.toContain("Execution Error");
});

describe("the page on debugging", () => {
  const shown = (name, origin) => exampleOf("docs/debugging.md", name).replace(PAGES_ORIGIN, origin);
  const command = (name) => shown(name).replace("npx ", "");

  it("shows the trace of a run, and the log of a gateway whose API has stopped", async () => {
    const { origin, stop } = await startApi();
    const folder = project(firstFiles(origin));
    const [{ stderr }, { server, ask }] = await Promise.all([folder.shell(command("run")), serve(folder)]);
    expect(stderr).toContain(shown("trace", origin));
    await stop();
    await ask(example("read-query"));
    await expect.poll(() => server.output.stderr).toContain(shown("log", origin));
  });

  it("shows what the check says of a misspelt argument", async () => {
    const folder = project(firstFiles(PAGES_ORIGIN));
    folder.write("books.bridge", folder.read("books.bridge").replace("input.id", "input.di"));
    const { stdout, stderr } = await folder.shell(command("check"));
    expect(stdout + stderr).toContain(shown("finding"));
  });
});
