/** The built page in Chromium. With SCREENSHOTS=folder, the tests leave pictures there. */
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import express from "express";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { readExamples } from "../../playground/examples.js";
import { fragmentOf } from "../../playground/link.ts";
import { findProgram } from "../support/installed.js";
import { textsThatAsk, textsWith } from "./support.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

describe.skipIf(!executablePath)("the playground", () => {
  let browser, folder, address;
  const servers = [];

  async function listen(handler) {
    const server = createServer(handler).listen(0, "127.0.0.1");
    servers.push(server);
    await once(server, "listening");
    return `http://127.0.0.1:${server.address().port}`;
  }

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "playground-"));
    execFileSync(process.execPath, [fileURLToPath(new URL("../../playground/build.js", import.meta.url)), folder]);
    address = `${await listen(express().use("/some/where", express.static(folder)))}/some/where/`;
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });

  afterAll(async () => {
    await browser?.close();
    for (const server of servers) server.close();
    rmSync(folder, { recursive: true });
  });

  async function open(link = "", { at = address, hasFakeClock, ...options } = {}) {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, permissions, ...options });
    const [requests, errors] = [[], []];
    context.on("request", (request) => requests.push(request.url()));
    context.on("weberror", (error) => errors.push(error.error()));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    const page = await context.newPage();
    if (hasFakeClock) await page.clock.install();
    await page.goto(at + (typeof link === "string" ? link : await fragmentOf(link)));
    return {
      page,
      requests,
      editor: (name) => page.getByRole("textbox", { name }),
      shows: (text, within = ".run") => page.locator(within).getByText(text).first().waitFor(),
      picture: (name) =>
        process.env.SCREENSHOTS &&
        page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true }),
    };
  }

  it("runs each example of its menu", async () => {
    const { page, shows, editor } = await open();
    for (const { title, texts } of readExamples()) {
      await page.getByLabel("Example").selectOption(title);
      await shows("200", '.run[aria-busy="false"]');
      await shows("No problems", ".problems");
      expect(await editor("Query").textContent()).toBe(texts.query.replaceAll("\n", ""));
      expect(await page.getByRole("alert").allTextContents()).toEqual(["", ""]);
    }
  });

  it("opens from a file, with no server", async () => {
    const { page, shows } = await open(textsWith(), { at: pathToFileURL(join(folder, "index.html")).href });
    await shows('"Hello"');
    expect(page.url()).toMatch(/^file:/);
  });

  it("sends nothing to the server that a link names, and its policy lets nothing be sent or evaluated", async () => {
    const heard = [];
    const origin = await listen((request, response) => (heard.push(request.url), response.end()));
    const { page, requests, shows } = await open(textsThatAsk(origin));
    await shows("No problems", ".problems");
    await shows('"mocked"');
    expect(await page.locator(".result").getByText('"mocked"').count()).toBe(5);
    const loaded = requests.filter((url) => !url.startsWith("blob:"));
    expect(loaded.sort()).toEqual([address, `${address}page.css`, `${address}page.js`]);

    // The wait is there because code that the debugger runs at once is exempt from the policy's rule on eval.
    const attempts = `new Promise((resolve) => setTimeout(resolve)).then(() => Promise.all([
      Promise.resolve().then(() => new Function("")).then(() => "allowed", (error) => error.name),
      new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => event.blockedURI !== "eval" && resolve(event.effectiveDirective));
        const request = new XMLHttpRequest();
        request.onload = () => resolve("allowed");
        request.open("GET", "${origin}");
        request.send();
      }),
    ]))`;
    expect(page.workers()).toHaveLength(2);
    for (const scope of [page, ...page.workers()])
      expect(await scope.evaluate(attempts)).toEqual(["EvalError", "connect-src"]);
    expect(heard).toEqual([]);
  });

  it("shows markup from a link as text", async () => {
    const markup = "<img src=x id=injected>";
    const { page, shows } = await open(textsWith({ mocks: `GET /posts/1: { body: { title: "${markup}" } }` }));
    await shows(markup);
    expect(await page.locator("#injected").count()).toBe(0);
  });

  it("highlights the wiring, marks a finding in place, and completes a name", async () => {
    const { page, editor, shows, picture } = await open(
      textsWith({ bridges: 'bridge Query.post <- api(get: "/posts/{input.di}")' }),
      { colorScheme: "dark" },
    );
    await page.getByRole("button", { name: /Did you mean "id"/ }).press("Enter");
    expect(await editor("Wiring").locator(".tok-keyword").allTextContents()).toContain("bridge");
    expect((await editor("Wiring").locator(".cm-lintRange-error").allTextContents()).join("")).toBe("input.di");
    await editor("Wiring").locator(".cm-lintRange-error").first().hover();
    await shows("unknown-argument", ".cm-tooltip");
    await picture("finding");

    for (let count = 0; count < "input.di".length; count++) await page.keyboard.press("Delete");
    await page.keyboard.type("input.");
    await page.getByRole("option", { name: /^id/ }).waitFor();
    await picture("completion");
    await page.getByRole("option", { name: /^id/ }).click();
    await shows("No problems", ".problems");
    await page.keyboard.press("Control+Enter");
    await shows('"Hello"');
    expect(await editor("Wiring").textContent()).toContain('"/posts/{input.id}")');
  });

  it("keeps edits in its link, and Back returns to them from an example", async () => {
    const { page, editor, shows, picture } = await open(textsWith());
    await shows('"Hello"');
    await editor("Query").fill("{ post(id: 2) { title } }");
    await page.getByRole("button", { name: "Copy link" }).click();
    await shows("The link is copied.", ".toolbar");
    const copy = await open("", { at: await page.evaluate("navigator.clipboard.readText()") });
    await copy.shows("No mock answers GET /posts/2, so it got a 404.");

    const edited = page.url();
    await page.getByLabel("Example").selectOption("Read a book");
    await page.waitForURL((url) => url.href !== edited);
    await page.goBack();
    await shows("No mock answers GET /posts/2");
    await page.getByRole("tab", { name: "Mocks" }).click();
    await picture("unmatched");
    expect(await editor("Query").textContent()).toBe("{ post(id: 2) { title } }");
  });

  it("says that a link is damaged, and keeps both the link and the texts", async () => {
    const damaged = (await fragmentOf(textsWith())).slice(0, -9);
    const { page, editor, shows, picture } = await open(damaged);
    await shows(/This link is damaged.* The first example is shown/, "body");
    await shows('"Sencha, 100 g"');
    await picture("damaged");
    expect(page.url()).toBe(address + damaged);

    await editor("Query").fill("{ orders { id } }");
    await page.waitForURL((url) => url.hash !== damaged);
    await page.goBack();
    await shows(/This link is damaged.* Your texts are as they were/, "body");
    expect(page.url()).toBe(address + damaged);
    expect(await editor("Query").textContent()).toBe("{ orders { id } }");
  });

  it("ends a run that computes for too long, when told to or by itself, and can run again", async () => {
    // GraphQL's validation compares each of these fields with every other.
    const query = `{ post(id: 1) { ${"title\n".repeat(30_000)} } }`;
    const { page, editor, shows } = await open(textsWith({ query }), { hasFakeClock: true });
    await shows("Running…", ".toolbar");
    await page.getByRole("button", { name: "Stop" }).click();
    await shows("You stopped it.");
    await page.getByRole("button", { name: "Run" }).click();
    await page.clock.fastForward(20_000);
    await shows("It was stopped after 20 seconds.");
    await shows("The check did not finish.", ".problems");

    await editor("Query").press("Control+a");
    await page.keyboard.insertText("{ post(id: 1) { title } }");
    await page.keyboard.press("Control+Enter");
    await shows('"Hello"');
    expect(await editor("Query").textContent()).toBe("{ post(id: 1) { title } }");
  });

  it("lets Tab pass through every editor to the result", async () => {
    const { page, shows } = await open(textsWith());
    await shows('"Hello"');
    const after = async (...keys) => {
      const names = [];
      for (const key of keys) {
        await page.keyboard.press(key);
        names.push(
          await page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent.trim()"),
        );
      }
      return names;
    };
    expect(await after("Tab", "Tab", "Tab", "Tab")).toEqual(["Example", "Run Ctrl+Enter", "Stop", "Copy link"]);
    for (const names of [
      ["Wiring", "Schema", "Mocks"],
      ["Query", "Variables", "Context"],
    ]) {
      await after("Tab");
      for (const name of names) {
        const [editor, next] = await after("Tab", "Tab", "Shift+Tab", "Shift+Tab", "ArrowRight");
        expect([editor, next]).toEqual([name, names[0] === "Wiring" ? "Query" : "Calls"]);
      }
      await after("Tab");
    }
    expect(await after("Tab", "Tab", "Tab", "Tab")).toContain("Result");
  });

  it("shows an operation of a thousand calls", async () => {
    const posts = Array.from({ length: 999 }, (_, id) => ({ id }));
    const { page, shows, picture } = await open(
      textsWith({
        bridges:
          'bridge Query.posts <- api(get: "/posts")\nbridge Post.author <- api(get: "/authors/{parent.id}").name',
        mocks: `GET /authors/{id}: { delay: 50, body: { name: "Author {id}" } }\nGET /posts: { body: ${JSON.stringify(posts)} }`,
        query: "{ posts { author } }",
      }),
    );
    await shows("1,000 calls");
    await page.getByRole("listbox", { name: "Result" }).press("End");
    await shows('"Author 998"');
    await picture("thousand");
    expect(await page.getByRole("alert").allTextContents()).toEqual(["", ""]);
  });

  it.each([
    ["light", 1440, "rgb(255, 255, 255)"],
    ["dark", 1100, "rgb(27, 30, 38)"],
    ["light", 375, "rgb(255, 255, 255)"],
  ])("is %s on request, and fits a window of %i pixels", async (colorScheme, width, ground) => {
    const { page, shows, picture } = await open("", { colorScheme, viewport: { width, height: 800 } });
    await shows('"Sencha, 100 g"');
    await picture(`${colorScheme}-${width}`);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
    expect(await page.evaluate('getComputedStyle(document.querySelector(".cm-gutters")).backgroundColor')).toBe(ground);
    await page.getByRole("button", { name: "Run" }).click();
    expect((await page.locator(".run").boundingBox()).y).toBeLessThan(400);
  });
});
