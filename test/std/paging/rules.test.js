import { bridgeTransform, checkBridge, parseBridge, useQueryLimits } from "bridgewire";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { listOf, restOver, rowsTo, STYLES } from "./upstream.js";

const forged = (...parts) => btoa(JSON.stringify(parts));
const pagingOf = (style, more) => ({ ...STYLES[style], pageSize: 2, ...more });

describe("a cursor", () => {
  it.each([
    ["offset", ""],
    ["offset", "not base64!"],
    ["offset", btoa("{}")],
    ["offset", forged("offset", -1)],
    ["offset", forged("offset", "1&admin=true")],
    ["offset", forged("cursor", "a", 0)],
    ["page", forged("page", 0, 0, 0, 2, false)],
    ["page", forged("page", 2, 0, 3, 3, false)],
    ["cursor", forged("cursor", { admin: true }, 0)],
    ["header", forged("link", { admin: "true" }, 0)],
    ["header", forged("link", { skip: { admin: "true" } }, 0)],
    ["header", forged("link", "/elsewhere", 0)],
    ["header", forged("link", { owner: "other" }, 0)],
    ["header", forged("link", { take: "9999" }, 0)],
  ])("of the style %s is refused before any request if it is %o", async (style, after) => {
    const rest = restOver(listOf(rowsTo(5)));
    const paging = pagingOf(style, { carry: ["skip", "owner", "take"] });
    const call = rest({ paging, query: { owner: "me" }, connection: { after } });
    await expect(call).rejects.toThrow('"after" is not a cursor of this list.');
    expect(rest.urls).toEqual([]);
  });

  it("that is forged sets only the value of the parameter that paging names", async () => {
    const rest = restOver(() => ({ data: [] }));
    const after = forged("cursor", "/../x?owner=other#", 0);
    await rest({ paging: pagingOf("cursor"), query: { owner: "me" }, connection: { after } });
    const [{ pathname, searchParams }] = rest.urls;
    expect([pathname, ...searchParams]).toEqual([
      "/api/rows",
      ["owner", "me"],
      ["token", "/../x?owner=other#"],
      ["take", "2"],
    ]);
  });

  it("cannot have a long list fetched and skipped", async () => {
    const rest = restOver(listOf(rowsTo(99)));
    await expect(
      rest({ paging: pagingOf("cursor"), connection: { after: forged("cursor", null, 90) } }),
    ).rejects.toThrow("not a cursor");
    expect(rest.urls).toHaveLength(1);
  });

  it("shows no credential that a link repeats, even if carry names it", async () => {
    const paging = pagingOf("header", { carry: ["skip", "key"] });
    const { edges } = await restOver(listOf(rowsTo(5)))({ paging, query: { key: "s3cret" }, connection: { first: 5 } });
    expect(edges).toHaveLength(5);
    expect(edges.map(({ cursor }) => atob(cursor)).join()).not.toMatch(/s3cret|api/);
  });

  it.each(Object.keys(STYLES))("at the end of a list by %s finds the rows that are added later", async (style) => {
    const rows = rowsTo(3);
    const rest = restOver(listOf(rows));
    const { pageInfo } = await rest({ paging: pagingOf(style), connection: { first: 9 } });
    rows.push({ id: 3 }, { id: 4 });
    const { nodes } = await rest({ paging: pagingOf(style), connection: { first: 9, after: pageInfo.endCursor } });
    expect(nodes).toEqual(rows.slice(3));
  });
});

describe("a paged call", () => {
  const missing = () => new Response(null, { status: 404 });
  const firstOnly = (url) => (url.search.match(/token|skip=2/) ? missing() : listOf(rowsTo(9))(url));
  let tokens = 0;

  it.each([
    ["offset", { all: 9 }, () => ({ data: rowsTo(2) }), "next page repeats"],
    ["page", { connection: { first: 3 } }, () => ({ data: rowsTo(2) }), "next page repeats"],
    ["cursor", { all: 9 }, () => ({ data: rowsTo(2), meta: { next: "same" } }), "next page repeats"],
    ["link", { all: 9 }, () => ({ data: [], "@odata.nextLink": "rows?number=2" }), "next page repeats"],
    ["cursor", { all: 9 }, () => ({ data: [], meta: { next: ++tokens } }), "over 100 empty pages"],
    ["link", { all: 9 }, () => ({ data: [], "@odata.nextLink": "/private" }), "baseUrl"],
    ["link", { connection: {} }, () => ({ data: rowsTo(2), "@odata.nextLink": "rows?p=2" }), '"paging.carry"'],
    ["offset", { all: 9 }, () => ({ items: [] }), 'no list at "data"'],
    ["cursor", { all: 9, nullOn: [404] }, firstOnly, "no page where it said that there is one"],
    ["cursor", { connection: { last: 1 } }, undefined, '"last" cannot be used: this list pages only forwards'],
    ["offset", { connection: { first: 1001 } }, undefined, '"first" must be a whole number from 0 to 1000.'],
    ["offset", { connection: { last: -1 } }, undefined, '"last" must be a whole number from 0 to 1000.'],
    ["offset", { all: "many" }, undefined, '"all" must be a whole number'],
    ["offset", { all: 1, connection: {} }, undefined, "but not both"],
  ])("by %s with %j fails", async (style, settings, answer, message) => {
    await expect(restOver(answer)({ paging: pagingOf(style), ...settings })).rejects.toThrow(message);
  });

  it("gives null if its first request does, and takes a later null for the end of a list with no total", async () => {
    const settings = { paging: pagingOf("offset"), nullOn: [404], all: 9 };
    expect([await restOver(missing)(settings), await restOver(firstOnly)(settings)]).toEqual([null, rowsTo(2)]);
  });

  it("gives a page of rows if the client names no size", async () => {
    expect((await restOver(listOf(rowsTo(5)))({ paging: pagingOf("cursor"), connection: {} })).nodes).toEqual(
      rowsTo(2),
    );
  });
});

const wiring = (settings) =>
  parseBridge(`version 1.5\nbridge Query.rows <- std.rest(baseUrl: "http://127.0.0.1", get: "/rows", ${settings})`);

describe("the check", () => {
  it.each([
    ['paging: { ofset: "skip", page: "p" }, all: 5', 'unknown key "ofset" in "paging". Did you mean "offset"?'],
    ["connection: input", '"connection" needs "paging" with "offset", "page", "cursor" or "link".'],
    ['paging: { cursor: "c" }, all: 5', '"paging.cursor" needs "paging.next", the path to the next cursor.'],
    ['paging: { page: "p", pageSize: 0 }, all: 5', '"paging.pageSize" must be a whole number of at least 1.'],
    ["paging: context.paging, connection: input"],
    ["paging: { link: true }, all: 5"],
  ])("reads %s", (settings, ...problems) => {
    const messages = checkBridge(wiring(settings)).map(({ message }) => message);
    expect(messages).toEqual(problems.map((problem) => `This call always fails: ${problem}`));
  });
});

describe("the query limits", () => {
  const typeDefs = `type Query { rows(first: Int, last: Int, after: String, most: Int): Rows } type Rows { totalCount: Int }`;
  const numbered = 'paging: { page: "p", pageSize: 10, total: "n" }';

  it.each([
    [`${numbered}, connection: input`, "", 1],
    [`${numbered}, connection: input`, "(first: 95)", 10],
    [`${numbered}, connection: input`, '(first: 95, after: "x")', 11],
    [`${numbered}, connection: input`, "(last: 20)", 5],
    [`${numbered}, connection: { first: input.most }`, "(most: 30)", 3],
    [`${numbered}, connection: { first: input.most * 2 }`, "(first: 1)", 100],
    [`${numbered}, all: 5000`, "", 500],
    [`${numbered}, all: input.most`, "(most: 70)", 7],
    ['paging: { offset: "o" }, all: 5000', "", 51],
    ['paging: { offset: "o" }, connection: input', "(last: 1)", 12],
    [numbered, "(first: 95)", 1],
  ])("price %s, asked %s, as %i requests", async (settings, args, requests) => {
    const schema = bridgeTransform(createSchema({ typeDefs }), wiring(settings));
    const yoga = createYoga({ schema, plugins: [useQueryLimits({ maxCost: 1 })] });
    const response = await yoga.fetch(
      `http://127.0.0.1/graphql?query=${encodeURIComponent(`{ rows${args} { totalCount } }`)}`,
    );
    expect((await response.json()).errors[0].extensions.actual).toBe(2 + 10 * requests);
  });
});
