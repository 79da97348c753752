import { std } from "bridgewire";
import { describe, expect, it, vi } from "vitest";
import { listen } from "../../support/servers.js";
import { run, upstream } from "./support.js";

describe("a failure of std.rest", () => {
  it("names that tool when a request times out, while httpCall keeps its own name", async () => {
    const baseUrl = await listen(() => {});
    await expect(run(baseUrl, 'api(get: "/", timeoutMs: 5)')).rejects.toThrow('Tool "rest" timed out after 5ms');
    await expect(std.httpCall({ baseUrl, http: { timeoutMs: 5 } })).rejects.toThrow('Tool "httpCall" timed out');
  });

  it("logs no request for a malformed cursor", async () => {
    const { baseUrl } = await upstream();
    const logger = { error: vi.fn() };
    const call = 'api(get: "/", paging.page: "p", connection.after: "x")';
    await expect(run(baseUrl, call, { logger })).rejects.toThrow("is not a cursor");
    const [[details]] = logger.error.mock.calls;
    expect(details.code).toBe("INPUT_VALIDATION_ERROR");
    expect(details).not.toHaveProperty("url");
  });

  it("takes the place of a first page that would pass for all rows", async () => {
    const { baseUrl, requests } = await upstream();
    const call = 'api(get: "/", paging.page: "p", all: input.most)';
    await expect(run(baseUrl, call)).rejects.toThrow('"all" is wired but has no value');
    expect(requests).toEqual([]);
  });
});
