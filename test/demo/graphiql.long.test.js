import { chromium } from "playwright-core";
import { expect, it, onTestFinished } from "vitest";
import { findProgram } from "../support/installed.js";
import { startDemo, stopAndListCalls } from "./support.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

/** A page that may reach only `origin`. Whatever else it asks for is stopped, and listed in `outside`. */
async function openPage(origin) {
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  onTestFinished(() => browser.close());
  const context = await browser.newContext({ viewport: { width: 1100, height: 600 } });
  const outside = [];
  await context.route(
    (url) => url.origin !== origin,
    (route) => {
      outside.push(route.request().url());
      return route.abort();
    },
  );
  return { page: await context.newPage(), outside };
}

it.skipIf(!executablePath)("GraphiQL opens on three queries that run, and loads nothing from outside", async () => {
  const demo = await startDemo();
  const { page, outside } = await openPage(new URL(demo.url).origin);
  await page.goto(demo.url);

  async function run(name, shownInResult) {
    await page.getByRole("tab", { name }).click();
    await page.locator(".graphiql-query-editor").getByText(name).waitFor();
    // GraphiQL notes a new tab's operation a moment later, and then puts it in the address. Until then it can't run it.
    if (name !== "Lazy") await page.waitForFunction(`location.search.includes("${name}")`);
    await page.getByRole("button", { name: /^Execute query/ }).click();
    await page.locator(".result-window").getByText(shownInResult).waitFor();
  }

  await run("Lazy", "€8.50");
  await run("PartialSuccess", "UPSTREAM_ERROR");
  await run("BatchedJoin", "Turin");

  expect(outside).toEqual([]);
  expect(await stopAndListCalls(demo)).toEqual([
    "reviews 503 GET /ratings/sencha",
    "shop 200 GET /orders?limit=5",
    "shop 200 GET /products/sencha",
    "shop 200 GET /products/sencha",
    "warehouse 200 GET /parcels?ids=P-74,P-73,P-72,P-71",
    "warehouse 200 GET /stock/sencha",
  ]);
});
