import { describe, expect, it } from "vitest";
import { tabs } from "../../fixtures/demo/graphiql.js";
import { listen } from "../support/servers.js";
import { post, spawnDemo, startDemo, stopAndListCalls } from "./support.js";

const [, PARTIAL_SUCCESS] = tabs;

describe("npm start", () => {
  it("shows each upstream call and why one failed, and ends cleanly on Ctrl-C", async () => {
    const demo = await startDemo();
    await post(demo.url, PARTIAL_SUCCESS);
    expect(await stopAndListCalls(demo)).toEqual([
      "reviews 503 GET /ratings/sencha",
      "shop 200 GET /products/sencha",
      "warehouse 200 GET /stock/sencha",
    ]);
    expect(await demo.exitCode).toBe(0);
    expect(demo.stderr.split("\n")).toEqual([
      "[bridge] field failed: The upstream answered with status 503",
      expect.stringMatching(/^ {2}wire: shop\.bridge:\d+:\d+$/),
      "  field: product.rating",
      "  tool: reviews",
      expect.stringMatching(/^ {2}request: GET \S+\/ratings\/sencha -> 503$/),
      "",
    ]);
  });

  it("says that a port is busy, and how to choose another", async () => {
    const { port } = new URL(await listen(() => {}));
    const demo = spawnDemo(port);
    expect(await demo.exitCode).toBe(1);
    expect(demo.stderr).toBe(`Port ${port} is in use. Choose another, as in: PORT=4001 npm start\n`);
  });

  it.each(["http", "-1", "70000"])("refuses PORT=%s", async (port) => {
    const demo = spawnDemo(port);
    expect(await demo.exitCode).toBe(1);
    expect(demo.stderr).toBe(`PORT must be a number from 0 to 65535, but is "${port}".\n`);
  });
});
