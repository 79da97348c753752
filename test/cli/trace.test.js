import { expect, it } from "vitest";
import { listen } from "../support/servers.js";
import { bridgeOf, fileOf, project } from "./support.js";

it("run --trace shows each request and the start of its reply, without credentials", async () => {
  const url = await listen((request, response) =>
    response.end(JSON.stringify({ seen: request.headers["x-code"], text: "x".repeat(500) })),
  );
  const body = `with std.httpCall as api\napi.baseUrl = "${url}"\napi.path = "/books"\napi.page = 2
    api.headers.x-code <- ctx.env.CODE\no.n <- api.text.length`;
  const { run } = project({ "a.bridge": fileOf(bridgeOf("Query.books", body)) });
  const { stderr } = await run("run . Query.books --env CODE --trace", { env: { CODE: "s3cr3t-code" } });
  expect(stderr.split("\n").slice(0, 2)).toEqual([
    `std.httpCall: GET ${url}/books?page=[redacted] -> 200`,
    `  {"seen":"[redacted]","text":"${"x".repeat(171)}…`,
  ]);
});
