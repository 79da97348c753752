import { readFileSync } from "node:fs";
import { createHttpCall } from "bridgewire";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { SEARCH, seeds } from "../../support/effort.js";
import { seeded } from "../../support/random.js";
import { jsonStore } from "./upstream.js";

const baseUrl = "https://api.example.com";
const NOW = Date.UTC(2026, 0, 1, 12);
const dateIn = (seconds) => new Date(NOW + seconds * 1000).toUTCString();
const control = (directives, others) => ({ "cache-control": directives, ...others });

beforeEach(() => void vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"], now: NOW }));
afterEach(() => void vi.useRealTimers());

/** Whether a reply with these headers is reused when it has been in the store for `seconds`. */
async function isReusedAfter(seconds, headers, input) {
  vi.setSystemTime(NOW);
  let requests = 0;
  const tool = createHttpCall(async () => Response.json(++requests, { headers }), jsonStore());
  await tool({ baseUrl, ...input });
  vi.setSystemTime(NOW + seconds * 1000);
  return (await tool({ baseUrl, ...input })) === 1;
}

async function expectFreshFor(seconds, headers, input) {
  const message = JSON.stringify(headers);
  if (seconds > 0) expect(await isReusedAfter(seconds - 0.5, headers, input), message).toBe(true);
  expect(await isReusedAfter(Math.max(0, seconds), headers, input), message).toBe(false);
}

describe("a reply is fresh", () => {
  it.each([
    [60, "Thu, 01 Jan 2026 12:01:00 GMT"],
    [60, "Thursday, 01-Jan-26 12:01:00 GMT"],
    [60, "Thu Jan  1 12:01:00 2026"],
    [60, "THU, 01 JAN 2026 12:01:00 gmt"],
    [59, "Thu, 01 Jan 2026 12:00:60 GMT"],
    [2 ** 31, "Fri, 31 Dec 9999 23:59:59 GMT"],
    [0, "Friday, 01-Jan-99 12:00:00 GMT"],
    ...["3600", "0", "-1", "", "never", "2030-01-01T00:00:00Z", `${dateIn(60)}, ${dateIn(90)}`].map((text) => [
      0,
      text,
    ]),
    [0, "Tue, 01 Jan 2030 12:00:00 UTC"],
    [0, "Tue, 01 Jan 30 12:00:00 GMT"],
    [0, "Tue 01 Jan 2030 12:00:00 GMT"],
    [0, "Tue, 01  Jan 2030 12:00:00 GMT"],
    [0, "Tue, 01-Jan-2030 12:00:00 GMT"],
    [0, "Tue, 01 Jan 2030 1:00:00 GMT"],
    [0, "Tue, 01 Jan 2030 24:00:00 GMT"],
    [0, "Sun, 31 Feb 2030 12:00:00 GMT"],
  ])("for %i seconds with Expires: %s", (seconds, expires) => expectFreshFor(seconds, { expires }));

  it.each([
    [60, 'Max-Age="60"'],
    [60, "max-age=0060"],
    [60, ", max-age=60 ,, proxy-revalidate"],
    [10, "max-age=60, max-age=10"],
    [10, "max-age=10, max-age=60"],
    [10, "max-age=60, s-maxage=10"],
    [10, 'max-age=10, note="a, max-age=60, s-maxage=60"'],
    [60, 'note="a \\", no-store", max-age=60'],
    [2 ** 31, "max-age=99999999999999999999999"],
    [0, 'max-age=60, note="open, no-store'],
    [0, 'max-age=60, no-cache="x-a, x-b"'],
    [0, 'max-age=60, private=""'],
    [0, "max-age=60, s-maxage"],
    [0, "public, immutable"],
    ...["'60'", "-60", "60.5", "1h", "6e1", " 60", ""].map((value) => [0, `max-age=${value}`]),
  ])("for %i seconds with Cache-Control: %s", (seconds, directives) => expectFreshFor(seconds, control(directives)));

  it.each([
    [0, { date: dateIn(-7200) }],
    [40, { date: dateIn(-20) }],
    [40, { date: "Thu Jan  1 11:59:40 2026", age: "5" }],
    [30, { date: dateIn(-20), age: "30" }],
    [60, { date: dateIn(7200) }],
    [60, { date: "1" }],
    [60, { expires: "0" }],
    [60, { pragma: "no-cache" }],
    [10, { age: "50, 0" }],
    [60, { age: "0, 50" }],
    [0, { age: "9".repeat(400) }],
    ...["-50", "50.0", "abc", "5e1", "50;a=b", ""].map((age) => [60, { age }]),
    ...["*", "a, *", ", *"].map((vary) => [0, { vary }]),
    [0, control("max-age=60, immutable", { "set-cookie": "a=1" })],
  ])("for %i seconds with max-age=60 and %j", (seconds, headers) =>
    expectFreshFor(seconds, control("max-age=60", headers)),
  );

  it.each([
    [60, { date: dateIn(-20), expires: dateIn(60) }],
    [20, { date: dateIn(40), expires: dateIn(60) }],
    [0, { date: dateIn(90), expires: dateIn(60) }],
    [60, { date: "soon", expires: dateIn(60) }],
    [0, control("max-age=x", { expires: dateIn(60) })],
    [0, { pragma: "no-cache", expires: dateIn(60) }],
  ])("for %i seconds with %j", (seconds, headers) => expectFreshFor(seconds, headers));

  it.each([
    [10, "max-age=10"],
    [45, "min-fresh=15"],
    [60, 'max-stale=99, note="no-cache"'],
    [0, "No-Store"],
  ])("for %i of its 60 seconds if the request says %s", (seconds, directives) =>
    expectFreshFor(seconds, control("max-age=60"), { headers: control(directives) }),
  );

  it.each([
    [1900, control("max-age=1")],
    [1000, { expires: dateIn(1) }],
  ])("until %i ms past its Date with %j, if it is made late in that second", async (endMs, terms) => {
    let requests = 0;
    const tool = createHttpCall(async () => Response.json(++requests, { headers: { ...terms, date: dateIn(0) } }));
    const results = [];
    for (const ms of [900, endMs - 10, endMs + 10]) {
      vi.setSystemTime(NOW + ms);
      results.push(await tool({ baseUrl }));
    }
    expect(results).toEqual([1, 1, 2]);
  });

  it("for less by the time that it took to come, which its Age and its time in the store show", async () => {
    const store = jsonStore();
    const tool = createHttpCall(async () => {
      vi.setSystemTime(Date.now() + 10_000);
      return Response.json(1, { headers: control("max-age=60", { age: "5, 9" }) });
    }, store);
    await tool({ baseUrl });
    expect((await tool({ baseUrl, http: { envelope: true } })).headers.age).toBe("15");
    expect(store.ttls).toEqual([45]);
  });
});

/** A tool whose upstream gives these replies in turn. Its calls give envelopes. */
function answering(...replies) {
  const fetch = vi.fn(async () => replies.shift());
  const tool = createHttpCall(fetch, jsonStore());
  return { fetch, get: (headers) => tool({ baseUrl, headers, http: { envelope: true } }) };
}
const notModified = (headers) => new Response(null, { status: 304, headers });

describe("a stored reply", () => {
  it("has all its headers but those of one connection", async () => {
    const kept = control("max-age=60", { "x-total": "7", "api-version": "2", "content-type": "application/json" });
    const ofTheHop = { connection: "close, X-Hop", "x-hop": "1", "keep-alive": "timeout=5", upgrade: "h2" };
    const { get } = answering(Response.json(1, { headers: { ...kept, ...ofTheHop, "proxy-authenticate": "Basic" } }));
    await get({ "api-version": "2" });
    expect((await get({ "api-version": "2" })).headers).toEqual({ ...kept, age: "0" });
  });

  it("takes a 304's headers, apart from those by which its body was read", async () => {
    const updates = control("max-age=60", { etag: '"1"', "content-language": "de", "x-a": "new" });
    const { get } = answering(
      Response.json(1, { headers: { etag: 'W/"1"', "content-language": "en", "x-a": "old", "x-b": "b", age: "99" } }),
      notModified({ ...updates, "content-type": "text/html", "content-length": "0" }),
    );
    await get();
    const headers = { ...updates, "x-b": "b", "content-type": "application/json" };
    expect(await get()).toEqual({ status: 200, body: 1, headers });
    expect(await get()).toEqual({ status: 200, body: 1, headers: { ...headers, age: "0" } });
  });

  it.each([
    [{ etag: '"1"' }, { etag: '"2"' }],
    [{ "last-modified": dateIn(-10) }, { "last-modified": dateIn(-99) }],
  ])("with %j is fetched again after a 304 with %j", async (stored, named) => {
    const { get, fetch } = answering(Response.json(1, { headers: stored }), notModified(named), Response.json(2));
    expect([(await get()).body, (await get()).body]).toEqual([1, 2]);
    expect(Object.keys(fetch.mock.calls[2][1].headers).filter((name) => name.startsWith("if-"))).toEqual([]);
  });
});

describe("an entry of format 1", () => {
  const file = new URL("../../../fixtures/stored/http-cache-1/entries.json", import.meta.url);
  const entries = JSON.parse(readFileSync(file, "utf8"));

  it.each([
    ["fresh", "auto", "stored", 0],
    ["seconds", 60, "stored", 0],
    ["validated", "auto", "stored", 1],
    ["invalid-expires", "auto", "fetched", 1],
    ["old-date", "auto", "fetched", 1],
  ])("for /%s under cache = %s gives what was %s", async (path, cache, result, requests) => {
    vi.setSystemTime(NOW + 10_000);
    const fetch = vi.fn(async (_, { headers }) =>
      headers["if-none-match"] ? notModified() : Response.json("fetched"),
    );
    const store = { get: vi.fn((key) => entries[key]), set() {} };
    expect(await createHttpCall(fetch, store)({ baseUrl, path, cache, headers: { "x-key": "k" } })).toBe(result);
    expect(store.get.mock.results[0].value).toMatchObject({ text: '"stored"' });
    expect(fetch).toHaveBeenCalledTimes(requests);
  });
});

describe("random headers", SEARCH, () => {
  const DAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
  const FRAGMENTS = [
    ..."max-age s-maxage no-cache public GMT Jan Feb 0 1 9 60 2030 -1 1e9 99999999999999999999 __proto__".split(" "),
    ...[",", ";", "=", '"', "\\", " ", "\t", ":", "-", ".", "é", "\xa0", "\x7f"],
  ];

  function randomDate(seconds, random) {
    const [weekday, day, month, year, time] = dateIn(seconds).replace(",", "").split(" ");
    return random.pick([
      dateIn(seconds),
      `${DAYS.find((name) => name.startsWith(weekday))}, ${day}-${month}-${year.slice(2)} ${time} GMT`,
      `${weekday} ${month} ${day.replace(/^0/, " ")} ${time} ${year}`,
    ]);
  }

  function damaged(text, random) {
    for (let edits = random.below(4); edits > 0; edits--) {
      const at = random.below(text.length + 1);
      text = text.slice(0, at) + random.pick(FRAGMENTS) + text.slice(at + random.below(4));
    }
    return text;
  }

  function forEachSeed(check) {
    return async () => {
      for (const seed of seeds(40)) await check(seeded(seed));
    };
  }

  it(
    "that are valid give the lifetime that RFC 9111 does",
    forEachSeed(async (random) => {
      const [dated, age, lifetime] = [random.below(200) - 100, random.below(100), random.below(10 ** random.below(10))];
      const noise = () => random.some(0, 2, () => `x="${damaged("a, max-age=1", random).replace(/["\\]/g, "\\$&")}"`);
      const maxAge = random.pick([`max-age=${lifetime}`, `S-MAXAGE="${lifetime}", max-age=5`]);
      const terms = random.chance(0.5)
        ? control([...noise(), maxAge, ...noise()].join(random.pick([",", " , "])))
        : { expires: randomDate(dated + lifetime, random) };
      const headers = { ...terms, date: randomDate(dated, random), age: String(age) };
      await expectFreshFor(lifetime - Math.max(age, -dated), headers);
    }),
  );

  it(
    "that are damaged fail no call, give a store a valid time, and never hide a no-store",
    forEachSeed(async (random) => {
      const valid = control('public, x="y", max-age=60', {
        date: dateIn(-5),
        expires: randomDate(60, random),
        age: "5",
      });
      const sent = Object.entries(valid).filter(() => random.chance(0.8));
      const headers = Object.fromEntries(sent.map(([name, text]) => [name, damaged(text, random)]));
      const store = jsonStore();
      const tool = createHttpCall(async () => Response.json(1, { headers }), store);
      await tool({ baseUrl });
      const second = await tool({ baseUrl, http: { envelope: true } });
      const message = JSON.stringify(headers);
      for (const ttl of store.ttls) expect(Number.isInteger(ttl) && ttl >= 1 && ttl <= 2 ** 31, message).toBe(true);
      if (store.ttls.length > 0) expect(second.headers.age, message).toMatch(/^\d+$/);
      const forbidding = { ...headers, "cache-control": `${headers["cache-control"]}, no-store` };
      expect(await isReusedAfter(0, forbidding), message).toBe(false);
    }),
  );

  it(
    "in Retry-After end in a retry or in the reply, never in a timeout",
    forEachSeed(async (random) => {
      vi.setSystemTime(NOW);
      const seconds = random.below(30);
      const valid = random.chance(0.5) ? String(seconds) : randomDate(seconds, random);
      const header = damaged(valid, random);
      const sentAt = [];
      const tool = createHttpCall(async () => {
        sentAt.push(Date.now() - NOW);
        return new Response(null, { status: 429, headers: { "retry-after": header } });
      });
      const failure = tool({ baseUrl, http: { retries: 1 } }).catch((error) => error);
      await vi.advanceTimersByTimeAsync(16_000);
      expect((await failure).status, header).toBe(429);
      if (header !== valid || seconds === 0) return;
      expect(sentAt, header).toEqual(seconds < 15 ? [0, seconds * 1000] : [0]);
    }),
  );
});
