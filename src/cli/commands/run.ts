import { executeBridge } from "../../engines/closures/execute.js";
import { detachedForcesEnded } from "../../runtime/scheduler/detached.js";
import type { RunError } from "../../runtime/errors.js";
import { FIELD_FAILED, TOOL_FAILED } from "../../runtime/events/logs.js";
import { formatBridgeError } from "../../runtime/format-error.js";
import type { ToolTrace } from "../../runtime/calls/tool.js";
import type { ExecuteBridgeOptions } from "../../engines/executor.js";
import { isRecord } from "../../support/keys.js";
import { defineCommand, type OptionValues } from "../command.js";
import { ExchangeList } from "../exchanges.js";
import { loadDocument, requireBridge, splitOperands } from "../inputs/document.js";
import { fieldsOption } from "../inputs/fields.js";
import { loadTools } from "../inputs/modules.js";
import { environmentOption, RUNNING_OPTIONS, timeoutOption } from "../inputs/running.js";
import { curlyQuoteHint, withPlainSpaces } from "../inputs/typography.js";
import { objectOption, textOption } from "../inputs/values.js";
import { isOfBridge, LOGGER } from "../log.js";
import { Misuse, Status } from "../status.js";
import { print, say } from "../terminal.js";
import { toJson } from "../to-json.js";
import { waterfall } from "../waterfall.js";

const OPTIONS = {
  input: { value: "JSON", help: "The bridge's arguments" },
  parent: { value: "JSON", help: 'What "with parent" reads' },
  fields: { value: "A,B", help: "Only these dotted paths of the output, and the calls they need", multiple: true },
  query: { value: "TEXT", help: "A GraphQL query to run in place of one bridge" },
  schema: { value: "PATH", help: "The query's schema, if it should have one: as for serve", multiple: true },
  variables: { value: "JSON", help: "The query's variables" },
  "operation-name": { value: "NAME", help: "Which operation to run, if the query has several" },
  context: { value: "JSON", help: 'What "with context" reads' },
  ...RUNNING_OPTIONS,
  trace: { help: "Show each HTTP request and a waterfall of the calls, on stderr" },
} as const;

type Options = OptionValues<typeof OPTIONS>;
type Settings = Pick<
  ExecuteBridgeOptions,
  "document" | "tools" | "context" | "logger" | "trace" | "toolTimeoutMs" | "listeners"
>;

interface RunResult {
  status: Status;
  traces?: ToolTrace[];
}

export const command = defineCommand({
  description:
    "Run one bridge or a query, and print the data as JSON.\nFor JSON or TEXT, @file reads a file and @- reads stdin.",
  usage: ["FILES Type.field [--input JSON] [options]", "FILES --query TEXT [--variables JSON] [options]"],
  options: OPTIONS,
  examples: [
    `bridges Query.weather --input '{"city": "Oslo"}' --env WEATHER_KEY --trace`,
    "bridges Query.weather --input @oslo.json --fields city,celsius",
    `bridges --query '{ weather(city: "Oslo") { celsius } }'`,
  ],

  async run(operands, options, project) {
    const { paths, operation } = splitOperands(operands);
    // A project's schema is there for all its commands, so it is no mistake beside one bridge.
    refuseMixture(project ? { ...options, schema: [] } : options, operation);
    const toolTimeoutMs = timeoutOption(options.timeout);
    const context = contextOf(options);
    const document = loadDocument(paths);
    const tools = await loadTools(options.tools);
    // The engine's own line for a failed call or field would only repeat the error that is printed.
    const logger = { ...LOGGER, error: unlessOfEngine };
    const exchanges = new ExchangeList();
    const settings = {
      document,
      tools,
      context,
      logger,
      toolTimeoutMs,
      trace: options.trace ? "basic" : "off",
      listeners: options.trace ? [exchanges] : [],
    } as const;

    const { status, traces = [] } = await (options.query === undefined
      ? runBridge(requireBridge(document, operation), settings, options)
      : runQuery(options.query, settings, options));
    await detachedForcesEnded();
    if (options.trace) say([...exchanges.lines(), waterfall(traces)].join("\n"));
    return status;
  },
});

function refuseMixture(options: Options, operation: string | undefined): void {
  const isGiven = (name: keyof Options): boolean => [options[name] ?? []].flat().length > 0;
  if (options.query === undefined) {
    const stray = (["variables", "operation-name", "schema"] as const).find(isGiven);
    if (stray) throw new Misuse(`--${stray} goes with --query. One bridge takes its arguments from --input.`);
    return;
  }
  const stray = (["input", "parent", "fields"] as const).find(isGiven);
  if (stray) throw new Misuse(`--${stray} doesn't go with --query, which has its own arguments and fields.`);
  if (operation !== undefined) throw new Misuse(`"${operation}" is not a file, and --query takes no Type.field.`);
}

function contextOf(options: Options): object {
  const context = objectOption("context", options.context) ?? {};
  if (options.env.length === 0) return context;
  return { ...context, env: { ...(isRecord(context.env) && context.env), ...environmentOption(options.env) } };
}

function unlessOfEngine(...parts: unknown[]): void {
  if (parts[1] !== TOOL_FAILED && parts[1] !== FIELD_FAILED) LOGGER.error(...parts);
}

async function runBridge(operation: string, settings: Settings, options: Options): Promise<RunResult> {
  const input = objectOption("input", options.input);
  const parent = objectOption("parent", options.parent);
  const requestedFields = fieldsOption(options.fields, settings.document, operation);
  const run = executeBridge({ ...settings, operation, input, parent, requestedFields });
  return run.then(
    ({ data, traces }) => {
      print(toJson(data));
      return { status: Status.ok, traces };
    },
    (error: unknown) => {
      say(formatBridgeError(error));
      return { status: Status.findings, traces: (error as RunError).traces };
    },
  );
}

async function runQuery(given: string, settings: Settings, options: Options): Promise<RunResult> {
  const query = withPlainSpaces(textOption("query", given).text);
  const variables = objectOption("variables", options.variables);
  // Only a query needs `graphql`, which takes longer to load than all the rest.
  const { executeQuery } = await import("../../graphql/schemaless/execute-query.js");
  const operationName = options["operation-name"];
  const request = { ...settings, query, variables, operationName };
  const { data, errors, traces } = await (options.schema.length === 0
    ? executeQuery(request)
    : (await import("../query-with-schema.js")).queryWithSchema(options.schema, request));
  print(toJson({ data, errors }));

  const messages = errors?.map((error) => {
    if (isOfBridge(error)) return formatBridgeError(error);
    const line = query.split("\n")[(error.locations?.[0]?.line ?? 0) - 1] ?? "";
    return `error: ${String(error)}\n${curlyQuoteHint(line)}`.trimEnd();
  });
  for (const message of new Set(messages)) say(message);
  return { status: errors ? Status.findings : Status.ok, traces };
}
