/** An imported gateway in front of a real server, which refuses whatever is not exactly what it expects. */
import { spawn } from "node:child_process";
import { expect, it, onTestFinished } from "vitest";
import { findProgram } from "../../support/installed.js";
import { project } from "../support.js";
import { boolean, imported, list, object, string } from "./support.js";

const program = findProgram("prometheus-alertmanager", "alertmanager");

const ref = (name) => ({ $ref: `#/definitions/${name}` });
const time = { ...string, format: "date-time" };
const document = {
  swagger: "2.0",
  info: { title: "Silences", version: "1" },
  basePath: "/api/v2/",
  consumes: ["application/json"],
  produces: ["application/json"],
  paths: {
    "/silences": {
      get: {
        operationId: "silences",
        parameters: [{ in: "query", name: "filter", ...list(string), collectionFormat: "multi" }],
        responses: { 200: { schema: list(ref("silence")) } },
      },
      post: {
        operationId: "createSilence",
        parameters: [{ in: "body", name: "silence", required: true, schema: ref("draft") }],
        responses: { 200: { schema: object({ silenceID: string }) } },
      },
    },
    "/silence/{silenceID}": {
      delete: {
        operationId: "deleteSilence",
        parameters: [{ in: "path", name: "silenceID", required: true, ...string }],
        responses: { 200: {} },
      },
    },
  },
  definitions: {
    matcher: object({ name: string, value: string, isRegex: boolean }, ["name", "value", "isRegex"]),
    draft: object({ matchers: list(ref("matcher")), startsAt: time, endsAt: time, createdBy: string, comment: string }),
    silence: {
      allOf: [
        ref("draft"),
        object({ id: string, status: object({ state: { ...string, enum: ["pending", "active", "expired"] } }) }),
      ],
    },
  },
};

/** Gives its origin. An empty cluster address keeps it from listening for peers on every interface. */
function startAlertmanager() {
  const folder = project({ "settings.yml": "route: { receiver: nobody }\nreceivers: [{ name: nobody }]\n" });
  const server = spawn(program, [
    `--config.file=${folder.path("settings.yml")}`,
    `--storage.path=${folder.path("data")}`,
    "--web.listen-address=127.0.0.1:0",
    "--cluster.listen-address=",
  ]);
  onTestFinished(() => void server.kill("SIGKILL"));
  return new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (text) => {
      const address = /"Listening on" address=(\S+)\n/.exec((log += text))?.[1];
      if (address) resolve(`http://${address}`);
    });
    server.on("error", reject).on("exit", () => reject(new Error(`Alertmanager stopped:\n${log}`)));
  });
}

it.skipIf(!program)("creates, lists and deletes a silence in Alertmanager", async () => {
  const [origin, { ask }] = await Promise.all([startAlertmanager(), imported(document)]);
  const run = async (source, variables) => {
    const { data, errors } = await ask(source, {}, { env: { API_URL: `${origin}/api/v2` }, variables });
    expect(errors).toBeUndefined();
    return data;
  };
  const matchersOf = (host) =>
    Object.entries({ job: "disk", host }).map(([name, value]) => ({ name, value, isRegex: false }));
  const create = async (host) => {
    const [startsAt, endsAt] = [0, 3_600_000].map((later) => new Date(Date.now() + later).toISOString());
    const input = { matchers: matchersOf(host), startsAt, endsAt, createdBy: "Åse", comment: "New disks" };
    const source = "mutation ($input: DraftInput!) { createSilence(input: $input) { silenceID } }";
    return (await run(source, { input })).createSilence.silenceID;
  };
  const listed = () =>
    run(
      "query ($filter: [String!]) { silences(filter: $filter) { id createdBy matchers { name value isRegex } status { state } } }",
      {
        filter: ['job="disk"', 'host="a&b"'],
      },
    );

  const id = await create("a&b");
  await create("other");
  const silence = { id, createdBy: "Åse", matchers: expect.arrayContaining(matchersOf("a&b")) };
  expect(await listed()).toEqual({ silences: [{ ...silence, status: { state: "ACTIVE" } }] });

  expect(await run(`mutation { deleteSilence(silenceID: "${id}") }`)).toEqual({ deleteSilence: true });
  // Alertmanager keeps a deleted silence for some days.
  expect(await listed()).toEqual({ silences: [{ ...silence, status: { state: "EXPIRED" } }] });
});
