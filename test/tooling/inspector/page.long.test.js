/** `SCREENSHOTS=folder` keeps a picture of each state. */
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { findProgram } from "../../support/installed.js";
import { startInspected } from "./support.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");
const HOSTILE = '</script><img src="/loaded" onerror="document.title=1"><b id="injected">';

const SHOP = {
  typeDefs: `type Query { item(note: String): Item, rows(count: Int): [Row] } type Row { name: String }
    type Item { name: String, again: String, stock: Int, rating: Int, tag: String, unasked: String, parts: [Row] }`,
  wiring: `bridge Query.item {
  output.name <- api(get: "/item", query.note: input.note).name
  output.again <- api(get: "/item", query.note: input.note).name
  output.stock <- api(get: "/flaky", retries: 1).units ?? 0
  output.rating <- api(get: "/ratings").average
  output.tag <- api(get: "/tags", cache: 60).name
  output.unasked <- "<b id='injected'>"
  output.parts <- range(count: 3)[] as id {
    .name <- api(get: "/parts", query.id: id, batch: { param: "id", key: "id" }).name
  }
}
bridge Query.rows <- range(count: input.count)[] as id {
  .name <- api(get: "/rows/{id}").name
}`,
  tools: { range: ({ count }) => Array.from({ length: count }, (_, id) => id) },
  toolTimeoutMs: 0,
  http: { maxConcurrency: 3 },
};

function shopUpstream() {
  let flakyCount = 0;
  return ({ url: { pathname, searchParams } }) => {
    if (pathname === "/ratings" || (pathname === "/flaky" && flakyCount++ === 0)) return [503, { error: HOSTILE }];
    if (pathname === "/parts") return searchParams.getAll("id").map((id) => ({ id, name: `Part ${id}` }));
    return { name: searchParams.get("note") ?? pathname, units: 4 };
  };
}

describe.runIf(executablePath)("the inspector's page", () => {
  let browser;
  beforeAll(async () => (browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] })) && undefined);
  afterAll(() => browser.close());

  /** Each test fails if the page logs an error, or asks for anything but its own routes. */
  async function open(options) {
    const server = await startInspected({ ...SHOP, upstream: shopUpstream() });
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    const [page, faults] = [await context.newPage(), []];
    await context.route(
      (url) => !url.href.startsWith(`${server.origin}/inspect`),
      (route) => (faults.push(route.request().url()), route.abort()),
    );
    page.on("console", (message) => faults.push(message.text())).on("pageerror", (error) => faults.push(error));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(`${server.origin}/inspect`);
    const rows = (name) => page.getByRole("listbox", { name }).getByRole("option");
    const shows = (locator, text) => expect.poll(() => locator.textContent(), { timeout: 20_000 }).toContain(text);
    const picture = (name) =>
      process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    return { ...server, page, rows, shows, picture, details: page.getByRole("region", { name: "Details" }) };
  }

  it("shows operations as they arrive, with their calls, wiring and fields", async () => {
    const { page, post, rows, shows, details, picture } = await open({
      permissions: ["clipboard-read", "clipboard-write"],
    });
    await shows(page.locator("main"), "No operations yet");
    await post("query First { item { tag } }");
    await shows(page.locator("main"), "query First");
    await post("query Second { item { name again stock rating tag parts { name } } }");
    await shows(page.locator("main"), "query Second");
    const calls = (await rows("Calls").allTextContents()).join("\n");
    for (const badge of ["shared by 2", "1 retry", "cache hit", "batch of 3", "in batch", "queued"])
      expect(calls).toContain(badge);
    expect(await page.locator(".wiring .has-failed").textContent()).toContain("output.rating");
    expect(await page.locator(".wiring .skipped").allTextContents()).toEqual([
      "0",
      "output.unasked <- ",
      `"<b id='injected'>"`,
    ]);
    await picture("overview");

    await rows("Result").filter({ hasText: "rating" }).click();
    await shows(details, "It is null because its wire failed.UPSTREAM_ERROR");
    await details.getByRole("button", { name: /GET \/ratings/ }).click();
    await details.getByRole("button", { name: "Copy" }).click();
    await shows(details, "Copied");
    expect(await page.evaluate("navigator.clipboard.readText()")).toMatch(/^curl --globoff --url 'http:\S+\/ratings'/);

    await post("query Third { item { tag } }");
    await shows(rows("Operations").first(), "Third");
    await shows(page.locator("main"), "query Second");
  });

  it("keeps upstream and query text as text", async () => {
    const { page, post, rows, shows, details } = await open();
    await post(`{ item(note: ${JSON.stringify(HOSTILE)}) { name rating } }`);
    await shows(details, JSON.stringify(HOSTILE));
    await shows(rows("Result").nth(1), JSON.stringify(HOSTILE));
    await rows("Calls").nth(1).click();
    await shows(details, `"error": ${JSON.stringify(HOSTILE)}`);
    expect([await page.locator("img, #injected").count(), await page.title()]).toEqual([0, "bridgewire inspector"]);
  });

  it("works by keyboard alone, and in the dark", async () => {
    const { page, post, shows, details, picture } = await open({ colorScheme: "dark" });
    await post("query First { item { name stock } }");
    await post("query Second { item { tag } }");
    await shows(page.locator("main"), "query Second");
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press("Tab", "Tab", "ArrowDown");
    await shows(page.locator("main"), "query First");
    await press("Tab", "End");
    await shows(details, "retry 1");
    await picture("dark");
    await press("Tab", "Tab", "ArrowDown", "ArrowDown");
    await shows(details, "Field item.name");
    await press("Tab", "Tab", "Tab", "Enter");
    await shows(details, "As curl");
    await press("Escape");
    await shows(details, "query First");
    const ground = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    expect(await ground()).toBe("rgb(18, 20, 26)");
    await page.emulateMedia({ colorScheme: "light" });
    expect(await ground()).toBe("rgb(243, 244, 247)");
  });

  it("reaches every call and field of a 1,000-call operation, and draws only those in view", async () => {
    const { page, post, rows, shows, details, picture } = await open();
    await post("{ rows(count: 999) { name } }");
    await shows(page.locator("main"), "1,000 calls");
    await page.getByRole("listbox", { name: "Calls" }).press("End");
    await shows(details, "/rows/998");
    await page.getByRole("listbox", { name: "Calls" }).press("Home");
    await page.getByRole("listbox", { name: "Result" }).press("End");
    await shows(details, "Field rows.998.name");
    await shows(details, "GET /rows/998");
    await shows(rows("Calls").last(), "/rows/998");
    expect(await rows("Calls").count()).toBeLessThan(100);
    await picture("thousand");
    await page.setViewportSize({ width: 420, height: 900 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(420);
    await picture("narrow");
  });
});
