/** The only `fetch` that the engine gets. It answers every request itself, those for tokens and redirects too. */
import type { Fetch } from "../../src/std/http/transport/fetch.js";
import { jsonOf, segmentsOf, type Reply, type Route } from "./mocks.js";

const PLACEHOLDER = /^\{\w+\}$/;

/** `onUnmatched` hears of each request that gets a 404 for want of a route, which `nullOn` would otherwise hide. */
export function mockFetch(routes: readonly Route[], onUnmatched: (request: string) => void): Fetch {
  const turns = new Map<Route, number>();
  return async (address, { method = "GET" }) => {
    const url = new URL(address);
    const segments = segmentsOf(url.pathname);
    const route = routes.find((each) => each.method === method && matches(each, url, segments));
    if (!route) {
      const request = `${method} ${url.pathname}${url.search}`;
      onUnmatched(request);
      return Response.json({ error: `No mock answers ${request}` }, { status: 404 });
    }
    const turn = turns.get(route) ?? 0;
    turns.set(route, turn + 1);
    const reply = route.replies[turn] ?? route.replies.at(-1)!;
    if (reply.delay > 0) await new Promise((resolve) => setTimeout(resolve, reply.delay));
    return responseOf(reply, (text) =>
      text.replace(/\{\w+\}/g, (name) => segments[route.segments.indexOf(name)] ?? name),
    );
  };
}

function matches(route: Route, url: URL, segments: readonly string[]): boolean {
  return (
    (route.origin ?? url.origin) === url.origin &&
    route.segments.length === segments.length &&
    route.segments.every((wanted, at) => (PLACEHOLDER.test(wanted) ? segments[at] !== "" : wanted === segments[at])) &&
    [...route.query].every(([name, value]) => url.searchParams.getAll(name).includes(value))
  );
}

/** `fill` puts the request's own segment in place of a route's `{id}`. */
function responseOf({ status, headers, body }: Reply, fill: (text: string) => string): Response {
  const response = new Response(
    body === undefined ? null : typeof body === "string" ? fill(body) : jsonOf(body, fill),
    { status, headers },
  );
  if (body !== undefined && typeof body !== "string" && !headers.has("content-type"))
    response.headers.set("content-type", "application/json");
  return response;
}
