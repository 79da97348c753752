import { createHttpCall } from "bridgewire";
import { describe, expect, it } from "vitest";
import { failureOf, upstream } from "./upstream.js";

/** A context as the engine makes it when something listens, and a short form of what that listener hears. */
function listening(owner = {}) {
  const heard = [];
  const onExchange = ({ method, url, reply, isCached }) =>
    heard.push(
      [method, url.replace(/^http:\/\/[^/]+/, ""), reply?.status, isCached && "cached"].filter(Boolean).join(" "),
    );
  return { heard, context: { [Symbol.for("bridgewire.callDetails")]: { owner, onExchange } } };
}

describe("a listener to httpCall", () => {
  it("hears of each retry and redirect, and of a request that got no reply", async () => {
    const { baseUrl } = await upstream(({ number }, response) => {
      if (number === 1) return void response.destroy();
      return number === 2 ? { status: 303, headers: { location: "/b" } } : { status: 404 };
    });
    const { heard, context } = listening();
    const error = await failureOf(createHttpCall()({ baseUrl, method: "PUT", http: { retries: 1 } }, context));
    expect(heard).toEqual(["PUT /", "PUT / 303", "GET /b 404"]);
    expect(error).toMatchObject({ method: "GET", url: `${baseUrl}/b` });
  });

  it("hears once of a call that the cache or another call's request answers", async () => {
    const { baseUrl } = await upstream();
    const { heard, context } = listening();
    const httpCall = createHttpCall();
    const call = () => httpCall({ baseUrl, cache: 60 }, context);
    await Promise.all([call(), call()]);
    await call();
    expect(heard).toEqual(["GET / 200", "GET / 200 cached", "GET / 200 cached"]);
  });

  it("hears of a batch in each call of it, though each has a context of its own", async () => {
    const { baseUrl } = await upstream(() => ({ json: [] }));
    const [httpCall, owner] = [createHttpCall(), {}];
    const calls = [listening(owner), listening(owner)];
    const http = { batch: { param: "ids", key: "id" } };
    await Promise.all(calls.map(({ context }, ids) => httpCall({ baseUrl, ids, http }, context)));
    expect(calls.map(({ heard }) => heard)).toEqual([["GET /?ids=0,1 200"], ["GET /?ids=0,1 200 cached"]]);
  });

  it("can ask which request an input makes, even of one that is refused", () => {
    const { requestOf } = createHttpCall().bridge;
    const baseUrl = "https://api.example";
    expect(requestOf({ baseUrl, path: "/a", q: 1 })).toEqual({ method: "GET", url: `${baseUrl}/a?q=1` });
    expect(requestOf({ baseUrl, method: "put", headers: 5 })).toEqual({ method: "PUT", url: `${baseUrl}/` });
    expect([requestOf({ baseUrl: undefined }), requestOf(null)]).toEqual([undefined, undefined]);
  });
});
