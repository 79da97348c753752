import { ApolloServer } from "@apollo/server";
import { expressMiddleware } from "@as-integrations/express5";
import { bridgeTransform, parseBridge } from "bridgewire";
import express from "express";
import GraphQLUpload from "graphql-upload/GraphQLUpload.mjs";
import graphqlUploadExpress from "graphql-upload/graphqlUploadExpress.mjs";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it, onTestFinished } from "vitest";
import { listen } from "../../support/servers.js";
import { upstream } from "./upstream.js";

const typeDefs = `scalar Upload
  input Album { title: String, cover: Upload, photos: [Upload!] }
  type Query { ready: Boolean }
  type Mutation { save(file: Upload, album: Album): Boolean }`;

const MULTIPART = `api.headers.content-type = "multipart/form-data"`;
const MAX_FILE_SIZE = 300_000;
const photo = new File([Buffer.alloc(200_000, "\0\xff\r\n--", "latin1")], "my photo.png", { type: "image/png" });
const note = new File(["hello"], "note.txt", { type: "text/plain" });

function bridged(baseUrl, wires, resolvers) {
  const document = parseBridge(`version 1.5
    bridge Mutation.save { with std.httpCall as api  with input as i  with output as o
      api.baseUrl = "${baseUrl}"  api.method = POST  ${wires}  o <- api }`);
  return bridgeTransform(createSchema({ typeDefs, resolvers }), document, { logger: {} });
}

async function apollo(baseUrl, wires) {
  const server = new ApolloServer({ schema: bridged(baseUrl, wires, { Upload: GraphQLUpload }) });
  await server.start();
  onTestFinished(() => server.stop());
  const uploads = graphqlUploadExpress({ maxFileSize: MAX_FILE_SIZE });
  return listen(express().use(uploads, express.json(), expressMiddleware(server)));
}

const yoga = (baseUrl, wires) => listen(createYoga({ schema: bridged(baseUrl, wires), logging: false }));

/** Sends `files`, by their paths in the variables, through a host. Gives its answer and what the upstream got. */
async function upload(host, wires, files, variables = { file: null }) {
  const { baseUrl, requests } = await upstream(() => ({ json: true }));
  const query = "mutation ($file: Upload, $album: Album) { save(file: $file, album: $album) }";
  const body = new FormData();
  body.set("operations", JSON.stringify({ query, variables }));
  body.set("map", JSON.stringify({ ...Object.keys(files).map((path) => [`variables.${path}`]) }));
  Object.values(files).forEach((file, index) => body.set(String(index), file));
  const init = { method: "POST", headers: { "apollo-require-preflight": "true" }, body };
  return { answer: await (await fetch(`${await host(baseUrl, wires)}/graphql`, init)).json(), requests };
}

async function summaryOf(part) {
  return typeof part === "string"
    ? part
    : [part.name, part.type, Buffer.from(await part.arrayBuffer()).toString("hex")];
}

const summariesOf = (pairs) => Promise.all([...pairs].map(async ([name, part]) => [name, await summaryOf(part)]));
const partsIn = async ({ bytes, headers }) => summariesOf(await new Response(bytes, { headers }).formData());

describe.each([
  ["Apollo with graphql-upload", apollo],
  ["Yoga", yoga],
])("an upload to %s", (_, host) => {
  it("is sent on with its name and type", async () => {
    const { answer, requests } = await upload(host, `${MULTIPART}  api.file <- i.file`, { file: photo });
    expect(answer).toEqual({ data: { save: true } });
    expect(await partsIn(requests[0])).toEqual(await summariesOf([["file", photo]]));
  });

  it("is found inside input objects and lists", async () => {
    const files = { "album.cover": note, "album.photos.0": photo, "album.photos.1": note };
    const album = { title: "Oslo", cover: null, photos: [null, null] };
    const { requests } = await upload(host, `${MULTIPART}  api.album <- i.album`, files, { album });
    const expected = [
      ["album[title]", "Oslo"],
      ["album[cover]", note],
      ["album[photos]", photo],
      ["album[photos]", note],
    ];
    expect(await partsIn(requests[0])).toEqual(await summariesOf(expected));
  });

  it("can be the whole body", async () => {
    const { requests } = await upload(host, "api.http.body <- i.file", { file: note });
    expect(requests).toMatchObject([{ body: "hello", headers: { "content-type": "text/plain" } }]);
  });

  it.each(["api.file <- i.file", "api.album <- i.album", `${MULTIPART}  api.http.query.file <- i.file`])(
    "fails the mutation where no file can go: %s",
    async (wires) => {
      const variables = { file: null, album: { cover: null } };
      const { answer, requests } = await upload(host, wires, { file: note, "album.cover": note }, variables);
      expect(answer).toMatchObject({ data: { save: null }, errors: [{ extensions: { code: "UPSTREAM_ERROR" } }] });
      expect(requests).toEqual([]);
    },
  );
});

it("an upload that graphql-upload cuts off at its limit is not sent in part", async () => {
  const file = new File([Buffer.alloc(MAX_FILE_SIZE + 1)], "large.bin");
  const { answer, requests } = await upload(apollo, `${MULTIPART}  api.file <- i.file`, { file });
  expect(answer).toMatchObject({ data: { save: null }, errors: [{ extensions: { code: "UPSTREAM_ERROR" } }] });
  expect(requests).toEqual([]);
});
