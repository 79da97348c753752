import { createHttpCall } from "bridgewire";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { itInLongRun } from "../../support/long.js";

const baseUrl = "https://api.example.com";
const fetch = async () => Response.json(1, { headers: { "cache-control": "max-age=60" } });

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
  // The platform hashes on another thread, which fake timers would not wait for.
  let count = 0;
  vi.spyOn(crypto.subtle, "digest").mockImplementation(async () => Uint32Array.of(count++).buffer);
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe("a store that is down", () => {
  it("is asked about once a minute if it hangs, warned of twice a minute, and used again when it answers", async () => {
    const operation = vi.fn(() => new Promise(() => {}));
    const tool = createHttpCall(fetch, { get: operation, set: operation, delete: operation });
    const logger = { warn: vi.fn() };
    async function traffic(seconds) {
      for (let second = 0; second < seconds; second++) {
        const calls = ["GET", "PUT"].map((method) => tool({ baseUrl, method }, { logger }));
        await vi.advanceTimersByTimeAsync(1000);
        expect(await Promise.all(calls)).toEqual([1, 1]);
      }
    }
    await traffic(600);
    expect(operation.mock.calls.length).toBeLessThan(35);
    expect(logger.warn.mock.calls.length).toSatisfy((count) => count >= 19 && count <= 21);

    operation.mockImplementation(async () => undefined);
    await traffic(61);
    operation.mockClear();
    await tool({ baseUrl });
    expect(operation).toHaveBeenCalledTimes(2);
  });

  itInLongRun(
    "is owed at most 20,000 deletions, which are made when it is back",
    async () => {
      let isDown = true;
      let deleted = 0;
      const remove = async () => (isDown ? Promise.reject(new Error("down")) : deleted++);
      const tool = createHttpCall(fetch, { get() {}, set() {}, delete: remove });
      const logger = { warn: vi.fn() };
      for (let id = 0; id < 5100; id++) await tool({ baseUrl, path: `/${id}`, method: "PUT", id }, { logger });
      isDown = false;
      await vi.advanceTimersByTimeAsync(2000);
      expect(deleted).toBe(20_000);
      expect(logger.warn).toHaveBeenCalledTimes(1);
    },
    60_000,
  );
});
