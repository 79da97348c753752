import { BridgeAbortError, std } from "bridgewire";
import { describe, expect, it } from "vitest";
import { failureOf, run, upstream } from "./upstream.js";

const { httpCall } = std;
const batch = { param: "ids", key: "id" };
const idsIn = ({ query }) => query.getAll("ids").flatMap((text) => text.split(","));
const echoing = () => upstream((request) => ({ json: idsIn(request).map((id) => ({ id })) }));

describe("http.batch", () => {
  it("makes two requests for 200 rows, and matches rows that come back reordered or not at all", async () => {
    const { baseUrl, requests } = await upstream((request) => ({
      json: idsIn(request)
        .filter((id) => id % 7 !== 0)
        .map((id) => ({ id: Number(id), name: `n${id}` }))
        .reverse(),
    }));
    const ids = Array.from({ length: 200 }, (_, id) => id);
    const wires = `api.http.batch = {"param": "ids", "key": "id"}  o <- i.ids[] as id { api.ids <- id\n .name <- api?.name }`;
    expect(await run(baseUrl, wires, { input: { ids } })).toEqual(ids.map((id) => (id % 7 ? { name: `n${id}` } : {})));
    expect(requests.map((request) => idsIn(request).length)).toEqual([100, 100]);
  });

  it("sends each value once, in the style of http.arrays, maxSize at a time", async () => {
    const { baseUrl, urls } = await echoing();
    const http = { arrays: "repeat", batch: { ...batch, maxSize: 2 } };
    const rows = await Promise.all([1, "1", 2, 3, 2].map((ids) => httpCall({ baseUrl, ids, lang: "en", http })));
    expect(rows.map(({ id }) => id)).toEqual(["1", "1", "2", "3", "2"]);
    expect(urls().sort()).toEqual(["/?ids=1&ids=2&lang=en", "/?ids=3&lang=en"]);
  });

  it("finds rows and keys by their paths, and gives lists for many", async () => {
    const rows = '[{"by":{"id":9007199254740993},"n":1},null,{"by":{"id":2},"n":2},{"by":{"id":2},"n":3},{"by":null}]';
    const { baseUrl, urls } = await upstream(() => ({ body: `{"data":{"rows":${rows}}}` }));
    const http = { batch: { param: "by", key: "by.id", rows: "data.rows", many: true } };
    const lists = await Promise.all([2, 9007199254740993n, 5, null].map((by) => httpCall({ baseUrl, by, http })));
    expect(lists.map((list) => list.map(({ n }) => n))).toEqual([[2, 3], [1], [], []]);
    expect(urls()).toEqual(["/?by=2,9007199254740993,5"]);
  });

  it("gives null for a null value, and sends nothing", async () => {
    const { baseUrl, requests } = await echoing();
    expect(await httpCall({ baseUrl, ids: null, http: { batch } })).toBeNull();
    expect(requests).toEqual([]);
  });

  it("gives null for a wire that finds nothing, but fails if no field has the name", async () => {
    const { baseUrl, requests } = await echoing();
    const wired = (target) =>
      run(baseUrl, `api.http.batch = ${JSON.stringify(batch)}  api.${target} <- i.id  o.row <- api`);
    expect([await wired("ids"), await wired("http.query.ids")]).toEqual([{ row: null }, { row: null }]);
    await expect(wired("id")).rejects.toThrow(
      '"http.batch.param" is "ids", but the call has no such field. Did you mean "id"?',
    );
    expect(requests).toEqual([]);
  });

  it("takes its value from http.query too", async () => {
    const { baseUrl, urls } = await echoing();
    await Promise.all([1, 2].map((ids) => httpCall({ baseUrl, http: { batch, query: { ids } } })));
    expect(urls()).toEqual(["/?ids=1,2"]);
  });

  it.each([{ headers: { "x-key": "other" } }, { path: "/other" }, { lang: "de" }, { cache: 0 }])(
    "does not mix in a call that differs by %j",
    async (difference) => {
      const { baseUrl, requests } = await echoing();
      const input = { baseUrl, headers: { "x-key": "k" }, http: { batch } };
      await Promise.all(
        [{ ids: 1 }, { ids: 2, ...difference }, { ids: 3 }].map((own) => httpCall({ ...input, ...own })),
      );
      expect(requests.map(idsIn).sort()).toEqual([["1", "3"], ["2"]]);
    },
  );

  it("does not mix two runs, so that the abort of one cannot fail the other", async () => {
    const { baseUrl, urls } = await echoing();
    const controller = new AbortController();
    const aborted = failureOf(httpCall({ baseUrl, ids: 1, http: { batch } }, { signal: controller.signal }));
    const other = httpCall({ baseUrl, ids: 2, http: { batch } }, {});
    controller.abort();
    expect([await aborted, await other]).toEqual([expect.any(BridgeAbortError), { id: "2" }]);
    expect(urls()).toEqual(["/?ids=2"]);
  });

  it("fails only the callers of the request that failed", async () => {
    const { baseUrl } = await upstream(({ url }) => (url === "/?ids=1,2" ? { status: 500 } : { json: [{ id: 3 }] }));
    const http = { batch: { ...batch, maxSize: 2 } };
    const calls = [1, 2, 3].map((ids) => httpCall({ baseUrl, ids, http }).catch(({ status }) => status));
    expect(await Promise.all(calls)).toEqual([500, 500, { id: 3 }]);
  });

  it("puts the caller's row in the envelope", async () => {
    const { baseUrl } = await echoing();
    const reply = await httpCall({ baseUrl, ids: 1, http: { batch, envelope: true } });
    expect(reply).toMatchObject({ status: 200, body: { id: "1" } });
  });

  it("says so if the reply has no list where it looks, or the value is not a scalar", async () => {
    const { baseUrl } = await upstream(() => ({ json: { data: [] } }));
    const call = (ids, rows) => httpCall({ baseUrl, ids, http: { batch: { ...batch, rows } } });
    await expect(call(1)).rejects.toThrow('no list at its root; "batch.rows" says where to look');
    await expect(call(1, "items")).rejects.toThrow('no list at "items"');
    await expect(call([1], "data")).rejects.toThrow('the batched field "ids" must be a scalar');
  });
});
