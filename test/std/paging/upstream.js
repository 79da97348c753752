/** A list behind each style of paging, as the `fetch` of a real `httpCall`. */
import { createHttpCall, executeBridge, parseBridge } from "bridgewire";

export const STYLES = {
  offset: { offset: "skip", size: "take", rows: "data" },
  page: { page: "number", size: "take", rows: "data" },
  cursor: { cursor: "token", next: "meta.next", size: "take", rows: "data" },
  header: { link: true, carry: ["skip"], size: "take", rows: "data" },
  link: { link: "@odata.nextLink", carry: ["number"], size: "take", rows: "data" },
};

const document = parseBridge("version 1.5\nbridge Query.q <- std.rest(...input)");

/** Gives a function that calls `std.rest`, with `answer(url)` as the upstream. Its `urls` are those asked for. */
export function restOver(answer) {
  const httpCall = createHttpCall(async (url) => {
    call.urls.push(new URL(url));
    const reply = answer(new URL(url));
    return reply instanceof Response ? reply : Response.json(reply);
  });
  async function call(settings) {
    call.urls = [];
    const input = { baseUrl: "http://127.0.0.1/api", get: "/rows", ...settings };
    return (await executeBridge({ document, operation: "Query.q", input, tools: { "std.httpCall": httpCall } })).data;
  }
  return call;
}

/** `lengthOf(asked, number)` is how many rows a page gets. A numbered page must get the same each time. */
export function listOf(rows, { lengthOf = (asked) => asked, firstPage = 1, onPage } = {}) {
  return ({ searchParams: query }) => {
    const asked = Number(query.get("take"));
    const number = query.has("skip") || query.has("token") ? undefined : Number(query.get("number") ?? firstPage);
    let start = Number(query.get("skip") ?? query.get("token")?.slice(3) ?? 0);
    for (let page = firstPage; page < number; page++) start += lengthOf(asked, page);
    const data = rows.slice(start, start + lengthOf(asked, number));
    const end = start + data.length;
    const more = (pointer) => (end < rows.length ? pointer : "");
    onPage?.({ start, end, asked });
    const body = {
      data,
      meta: { count: rows.length, next: more(`+/=${end}`) },
      "@odata.nextLink": more(`rows?number=${number + 1}&take=${asked}`),
    };
    const link = more(`</api/rows?skip=${end}&take=${asked}&key=${query.get("key")}>; rel="next"`);
    return Response.json(body, { headers: { link, "x-total": rows.length } });
  };
}

export const rowsTo = (count) => Array.from({ length: count }, (_, id) => ({ id }));
