/** Other people's text, at random. */
import { posix } from "node:path";
import { unescape } from "node:querystring";
import { createHttpCall, std, UpstreamError } from "bridgewire";
import { describe, expect, it } from "vitest";
import { FIRST_SEED, scaled, SEARCH } from "../../support/effort.js";
import { seeded } from "../../support/random.js";

const ROUNDS = scaled(400);

const ORIGIN = "https://api.example";
const BASE = `${ORIGIN}/v1/public`;
const PATH_PIECES = [
  ...["/", "/", "\\", ".", "..", "..", "%2e", "%2E", "%2f", "%5C", "%25", "%252e", "%252F", "%", "2e", "%3b", "%3F"],
  ...[";", "?", "#", "@", ":", "\t", "\n", " ", "\0", "%00", "%20", "a", "a", "é", "\ud800", "。", "http:", BASE],
];
const HEADER_PIECES = [
  ...["a", "x-", "Host", "__proto__", ":", ",", ";", "=", '"', "\\", " ", "\t", "\r", "\n", "\0", "é", "€", "Ã©"],
  ...[
    "<",
    ">",
    "rel",
    "next",
    "?",
    "%",
    "gzip",
    "text/plain",
    "application/json",
    "charset=",
    "utf-16",
    "max-age=",
    "9",
  ],
];

const textOf = (random, pieces, most = 8) => random.some(0, most, () => random.pick(pieces)).join("");

/** Makes one call through a `fetch` that reaches no network. Gives the requests, and fails on an error that is not ours. */
function recorder() {
  let requests, reply;
  const httpCall = createHttpCall(async (url, { headers }) => {
    requests.push({ url: new URL(url), headers });
    return new Response(reply.body ?? null, requests.length === 1 ? reply : {});
  });
  return async (input, firstReply = {}) => {
    [requests, reply] = [[], firstReply];
    await httpCall({ baseUrl: BASE, cache: 0, ...input }).catch((error) => {
      // Something unforeseen is wrapped, and shows as the cause.
      if (!(error instanceof UpstreamError) || error.cause)
        throw new Error(JSON.stringify([input, reply]), { cause: error });
    });
    return requests;
  };
}

/** The paths that servers of several kinds would make of this one, decoding it `times` times. */
function readingsOf(path, times) {
  if (times === 0) return [path];
  const decoded = unescape(path);
  const lenient = decoded.replaceAll("\\", "/").replace(/;[^/]*/g, "");
  return [decoded, lenient].flatMap((reading) => readingsOf(posix.normalize(reading), times - 1));
}

function isBeneathBase({ origin, pathname }) {
  const readings = [...readingsOf(pathname, 1), ...readingsOf(pathname, 2)];
  return origin === ORIGIN && readings.every((path) => `${path}/`.startsWith("/v1/public/"));
}

describe("whatever the text", SEARCH, () => {
  it.each([
    ["a path", (path) => ({ path })],
    ["an encoded id", (id) => ({ path: `/items/${encodeURIComponent(id.toWellFormed())}/parts` })],
    ["the end of baseUrl", (tenant) => ({ baseUrl: `${BASE}/${tenant}`, path: "/items" })],
  ])("%s never leads outside the base, once decoded and normalised", async (_, inputOf) => {
    const [random, call] = [seeded(FIRST_SEED), recorder()];
    let sent = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const input = inputOf(textOf(random, PATH_PIECES));
      for (const { url } of await call(input)) {
        if (!isBeneathBase(url)) expect.fail(`${JSON.stringify(input)} asked for ${url}`);
        sent++;
      }
    }
    expect(sent).toBeGreaterThan(ROUNDS / 2);
  });

  it("a wired header is refused, or is one that HTTP allows", async () => {
    const [random, call] = [seeded(FIRST_SEED), recorder()];
    let sent = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const name = random.pick(["accept-encoding", "content-type", textOf(random, HEADER_PIECES, 2)]);
      for (const { headers } of await call({
        method: "POST",
        a: 1,
        headers: { [name]: textOf(random, HEADER_PIECES) },
      })) {
        const entries = Object.entries(headers);
        expect([[...new Headers(entries)].length, /[\0\r\n]/.test(entries.join()), headers.host]).toEqual([
          entries.length,
          false,
          undefined,
        ]);
        sent++;
      }
    }
    expect(sent).toBeGreaterThan(ROUNDS / 4);
  });

  it("a reply's headers raise no error but ours, and a redirect takes no key to another origin", async () => {
    const [random, call] = [seeded(FIRST_SEED), recorder()];
    const valueOf = (pieces) => textOf(random, pieces).replace(/[^\t -\xff]/g, "");
    let followed = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const headers = {
        location: valueOf(PATH_PIECES),
        "content-type": valueOf(HEADER_PIECES),
        "set-cookie": valueOf(HEADER_PIECES),
      };
      const reply = { status: random.pick([200, 302, 500]), headers, body: textOf(random, HEADER_PIECES) };
      const [, next] = await call({ headers: { "x-key": "k" }, http: { envelope: random.chance(0.5) } }, reply);
      if (!next) continue;
      expect("x-key" in next.headers).toBe(next.url.origin === ORIGIN);
      followed++;
    }
    expect(followed).toBeGreaterThan(ROUNDS / 10);
  });

  it("a Link header gives its links, whatever its quoted values hold and whatever follows them", () => {
    const random = seeded(FIRST_SEED);
    for (let round = 0; round < ROUNDS; round++) {
      const title = () =>
        textOf(random, HEADER_PIECES)
          .replace(/[\r\n]/g, "")
          .replace(/["\\]/g, "\\$&");
      const relations = ["first", "prev", "next"].slice(random.below(3));
      const links = relations.map(
        (rel) => `</a,b;c?page=${rel}>; title="${title()}"; rel=${random.pick([rel, `"${rel}"`])}`,
      );
      const found = std.header.links({ in: [...links, textOf(random, HEADER_PIECES, 20)].join(", ") });
      expect(relations.map((rel) => found[rel]?.query.page)).toEqual(relations);
    }
  });
});
