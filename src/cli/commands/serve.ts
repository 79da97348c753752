import { useBridgeExecutor } from "../../graphql/executor/execute.js";
import { useQueryLimits, type QueryLimits } from "../../graphql/limits/plugins.js";
import { defineCommand, listOf, wholeNumber, type OptionValues } from "../command.js";
import { describeFailure } from "../faults.js";
import { findBridgeFiles } from "../inputs/document.js";
import { loadTools } from "../inputs/modules.js";
import { environmentOption, RUNNING_OPTIONS, timeoutOption } from "../inputs/running.js";
import { findSchemaFiles, SCHEMA_OPTION } from "../inputs/schema.js";
import { YOGA_LOGGER } from "../serve/error-log.js";
import { gateOf } from "../serve/gate.js";
import { HttpServer } from "../serve/http-server.js";
import { loadOptionalPackages, OFFLINE_GRAPHIQL } from "../serve/optional-packages.js";
import { nextSignal, stop } from "../serve/stopping.js";
import { FileWatcher } from "../serve/watch.js";
import { loadWiring } from "../serve/wiring.js";
import { print, say } from "../terminal.js";

const DEFAULTS = {
  port: 4000,
  grace: 25,
  "max-depth": 20,
  "max-list-depth": 6,
  "max-aliases": 200,
  "max-cost": 1_000_000,
};

const LOOPBACK = "127.0.0.1";

const OPTIONS = {
  schema: { ...SCHEMA_OPTION, required: true },
  ...RUNNING_OPTIONS,
  port: { value: "N", help: `The port; 0 picks a free one (default ${DEFAULTS.port})` },
  host: { value: "ADDRESS", help: `The address to listen on; 0.0.0.0 is all (default ${LOOPBACK})` },
  watch: { help: "Reload the bridges and the schema when they change; a broken edit changes nothing" },
  inspect: { help: "Show recent operations, with their upstream data, at /inspect; only to this machine" },
  "allow-errors": { help: "Serve even if the check finds errors" },
  cors: { value: "ORIGIN", help: "An origin whose pages may call the server", multiple: true },
  "allow-host": { value: "NAME", help: "A host name to answer to besides localhost", multiple: true },
  "max-depth": { value: "N", help: `Fields inside one another (default ${DEFAULTS["max-depth"]})` },
  "max-list-depth": { value: "N", help: `Lists inside one another (default ${DEFAULTS["max-list-depth"]})` },
  "max-aliases": { value: "N", help: `Aliases in an operation (default ${DEFAULTS["max-aliases"]})` },
  "max-cost": { value: "N", help: `An operation's fields and tool calls, priced (default ${DEFAULTS["max-cost"]})` },
  "no-introspection": { help: "Refuse __schema and __type, and serve no GraphiQL" },
  grace: { value: "SECONDS", help: `How long requests may take to finish after SIGTERM (default ${DEFAULTS.grace})` },
} as const;

type Options = OptionValues<typeof OPTIONS>;

export const command = defineCommand({
  description:
    "Serve the bridges with GraphQL Yoga: the API and GraphiQL at /graphql, and a health route at /health.\n" +
    "Wires read request headers as context.headers.",
  usage: ["FILES --schema PATH [options]"],
  options: OPTIONS,
  examples: [
    "bridges --schema schema.graphql --watch",
    "bridges --schema schema.graphql --env WEATHER_KEY --host 0.0.0.0 --port 8080",
  ],

  async run(paths, options, project) {
    const port = numberOf(options, "port", 65_535);
    const graceMs = numberOf(options, "grace", 86_400) * 1000;
    const limits = limitsOf(options);
    const host = options.host ?? LOOPBACK;
    const gate = gateOf(host, listOf(options.cors), listOf(options["allow-host"]));
    const env = environmentOption(options.env);
    const toolTimeoutMs = timeoutOption(options.timeout);
    const { yoga, renderGraphiQL } = await loadOptionalPackages();
    const tools = (await loadTools(options.tools)) ?? {};

    const { schema: schemaPaths, "allow-errors": allowErrors } = options;
    const { env: optionalEnv = [], openapi = {} } = project ?? {};
    const settings = { paths, schemaPaths, tools, env, optionalEnv, openapi, toolTimeoutMs, allowErrors };
    const watcher =
      options.watch && new FileWatcher(() => [...findBridgeFiles(paths), ...findSchemaFiles(schemaPaths)]);
    let schema = await loadWiring(settings);
    const inspector = options.inspect
      ? [(await import("../../tooling/inspector/server/yoga.js")).useBridgeInspector()]
      : [];
    const handler = yoga.createYoga({
      schema: () => schema,
      plugins: [...inspector, useBridgeExecutor(), useQueryLimits(limits)],
      // Whatever NODE_ENV says: in development, Yoga would send a masked error's message and stack along with it.
      maskedErrors: { isDev: false },
      logging: YOGA_LOGGER,
      cors: gate.origins.length > 0 && { origin: gate.origins, credentials: false },
      landingPage: false,
      graphiql: !options["no-introspection"] && { title: "bridgewire" },
      renderGraphiQL,
    });

    const server = new HttpServer(handler, gate);
    const stopRequested = nextSignal();
    const origin = await server.listen(port, host);
    if (!renderGraphiQL && !options["no-introspection"]) {
      say(`GraphiQL loads its scripts from a CDN. To serve them from here: npm install ${OFFLINE_GRAPHIQL}`);
    }
    print(`Serving GraphQL at ${origin}/graphql`);
    if (options.inspect) print(`The inspector is at ${origin.replace(/0\.0\.0\.0|\[::\]/, LOOPBACK)}/inspect`);
    if (watcher) {
      void watcher.run(async () => {
        try {
          schema = await loadWiring(settings);
          say("Reloaded.");
        } catch (error) {
          say(`${describeFailure(error)}\nStill serving the last good wiring.`);
        }
      });
    }

    await stopRequested;
    return stop(server, graceMs);
  },
});

function numberOf(options: Options, name: keyof typeof DEFAULTS, most?: number): number {
  const given = options[name];
  return given === undefined ? DEFAULTS[name] : wholeNumber(name, given, 0, most);
}

function limitsOf(options: Options): QueryLimits {
  return {
    maxDepth: numberOf(options, "max-depth"),
    maxListDepth: numberOf(options, "max-list-depth"),
    maxAliases: numberOf(options, "max-aliases"),
    maxCost: numberOf(options, "max-cost"),
    introspection: !options["no-introspection"],
  };
}
