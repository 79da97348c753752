import { pathToFileURL } from "node:url";
import { executeBridge } from "bridgewire/runtime";
import { describe, expect, it } from "vitest";
import { exampleOf } from "../support/docs.js";
import { listen } from "../support/servers.js";
import { project } from "./support.js";

const example = (name) => exampleOf("docs/cli.md", name);
const FILES = Object.fromEntries(
  ["weather.bridge", "schema.graphql", "tools.mjs"].map((name) => [name, example(name)]),
);
const { shell, read, path } = project(FILES);
const load = (name) => import(pathToFileURL(path(name)).href);
const DATA = JSON.parse(example("data"));

describe.concurrent("the manual's", () => {
  it("files pass the check", async () => {
    expect(await shell(example("check"))).toEqual({ status: 0, stdout: "", stderr: "No findings.\n" });
  });

  it("run prints the data that it shows, and its query only what is selected", async () => {
    const [run, query] = await Promise.all([shell(example("run")), shell(example("query"))]);
    expect(run.stdout).toBe(example("data"));
    expect(JSON.parse(query.stdout)).toEqual({ data: { weather: { celsius: DATA.celsius } } });
  });

  it("diagram is the one that graph prints", async () => {
    expect((await shell(example("graph"))).stdout).toBe(example("diagram"));
  });

  it("compiled module and parsed document give the same data", async () => {
    await Promise.all([shell(example("compile")), shell(example("parse"))]);
    const [tools, input] = [{ ...(await load("tools.mjs")) }, { city: "Oslo" }];
    const document = JSON.parse(read("document.json"));
    expect(await (await load("weather.mjs")).default(input, tools, {})).toEqual(DATA);
    expect((await executeBridge({ document, operation: "Query.weather", input, tools })).data).toEqual(DATA);
  });

  it("contract is up to date once it is exported", async () => {
    const script = ["export", "check"].map((name) => exampleOf("docs/contract.md", name)).join("");
    expect(await shell(script)).toMatchObject({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining("is up to date"),
    });
  });
});

it("the manual's tool block sends a secret and a header on to the upstream", async () => {
  const SHOP_URL = await listen((request, response) => response.end(JSON.stringify(request.headers)));
  const { run } = project({
    "a.bridge": example("secrets.bridge"),
    "b.bridge": 'version 1.5 bridge Query.a <- shop(get: "/")',
  });
  const args = 'run . Query.a --env SHOP_URL,SHOP_KEY --context {"headers":{"authorization":"mine"}}';
  const { stdout } = await run(args, { env: { SHOP_URL, SHOP_KEY: "key" } });
  expect(JSON.parse(stdout)).toMatchObject({ "x-api-key": "key", authorization: "mine" });
});
