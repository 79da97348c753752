/** The keys that `std.rest` takes. The table has the keys of its own reader, which also decides each value. */
import type { Auth, RestInput } from "../rest/input.js";
import type { InputDescription } from "./description.js";
import { BATCH, HTTP, INPUTS } from "./http-inputs.js";
import { PAGING } from "./paging.js";

const path = (method: string): InputDescription => ({
  kind: "path",
  doc: `Sends a ${method} to this path, in which the placeholders of a template are encoded.`,
});

const AUTH: Record<keyof Auth, InputDescription> = {
  bearer: { doc: "A token to send as it is. If it is null, no header is sent." },
  user: { doc: "The user name for basic authentication. If it is null, no header is sent." },
  password: { doc: "The password for basic authentication." },
  tokenUrl: { doc: "Where an OAuth token is fetched from." },
  clientId: { doc: "The OAuth client's id." },
  clientSecret: { doc: "The OAuth client's secret." },
  scope: { doc: "The OAuth scopes to ask for, as a string or a list." },
};

export const REST_INPUTS: Record<keyof RestInput, InputDescription> = {
  baseUrl: INPUTS.baseUrl,
  get: path("GET"),
  head: path("HEAD"),
  post: path("POST"),
  put: path("PUT"),
  patch: path("PATCH"),
  delete: path("DELETE"),
  options: path("OPTIONS"),
  headers: INPUTS.headers,
  cookies: { kind: "object", doc: "The request's cookies, by name." },
  ...HTTP,
  arrays: {
    doc: 'How a list is written in a URL or a form: "repeat", "comma", "brackets", "space" or "pipe".',
    choices: ["repeat", "comma", "brackets", "space", "pipe"],
  },
  required: { doc: "The members of the query or the body without which the call gives null and sends nothing." },
  batch: {
    kind: "object",
    doc: "Sends reads that differ in one member of the query or the body as one request.",
    members: { ...BATCH, key: { doc: "The path in each row that equals the value asked for, or a list of paths." } },
  },
  cache: { doc: 'The seconds to keep the reply to a GET or a HEAD for, or "auto" to follow its headers.' },
  reply: { doc: 'How the reply is read: "json", "text", "base64" or "ndjson". "none" gives true.' },
  errors: {
    kind: "object",
    doc: "What a client is shown of a reply with a 4xx status.",
    members: {
      message: { doc: "The dotted path to the message in the reply." },
      code: { doc: "The dotted path to the code in the reply, which becomes extensions.upstreamCode." },
    },
  },
  auth: { kind: "group", doc: "A bearer token, a user and a password, or an OAuth client.", members: AUTH },
  limit: {
    kind: "object",
    doc: "Holds back requests to this base URL, over all queries.",
    members: {
      concurrency: { doc: "The most requests in flight." },
      perSecond: { doc: "The most requests that start in one second." },
    },
  },
  paging: { kind: "object", doc: "How the upstream divides a list into pages.", members: PAGING },
  connection: { kind: "object", doc: "Gives a Relay connection, by the first, after, last and before of this object." },
  all: { doc: "Gives the rows of all pages as one list, and fails if there are more than this." },
};
