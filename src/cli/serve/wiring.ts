import { statSync } from "node:fs";
import type { GraphQLSchema } from "graphql";
import type { Rule } from "../../check/context.js";
import { runCheck } from "../../check/run.js";
import { usageOf } from "../../tooling/contract/usage.js";
import { Toolkit } from "../../check/facts/toolkit.js";
import { bridgeTransform } from "../../graphql/transform.js";
import type { BridgeDocument } from "../../language/ast.js";
import { catalogueOf } from "../../plan/catalogue.js";
import type { ToolMap } from "../../runtime/calls/tool.js";
import { Faults, formatFaults } from "../faults.js";
import { loadDocument } from "../inputs/document.js";
import { loadSchema } from "../inputs/schema.js";
import { loadOpenApiRule, type Ties } from "../inputs/ties.js";
import { CommandFailure } from "../status.js";
import { say } from "../terminal.js";
import { errorLogOf } from "./error-log.js";

export interface WiringSettings {
  paths: string[];
  schemaPaths: string[];
  tools: ToolMap;
  env: Record<string, string>;
  /** The variables that the project lists. It is no mistake if one is unset. */
  optionalEnv: string[];
  openapi: Ties;
  toolTimeoutMs: number;
  /** Whether errors that the check finds are only printed. */
  allowErrors: boolean;
}

/** Reads the files as they are now, and gives the schema to serve. Throws if they are not fit for that. */
export async function loadWiring(settings: WiringSettings): Promise<GraphQLSchema> {
  const { tools, env, toolTimeoutMs } = settings;
  const document = loadDocument(settings.paths);
  const schema = await loadSchema(settings.schemaPaths);
  if (!document.instructions.some(({ kind }) => kind === "bridge"))
    throw new CommandFailure("The files hold no bridge.");

  const findings = runCheck(document, { schema, tools }, await quickOpenApiRule(settings.openapi));
  if (!settings.allowErrors && findings.some(({ severity }) => severity === "error")) throw new Faults(findings);
  if (findings.length > 0) say(formatFaults(findings));
  for (const key of contextKeysOf(document, tools)) {
    const reason = whyMissing(key, [...Object.keys(env), ...settings.optionalEnv]);
    if (reason !== undefined) say(`warning: The wiring reads context.${key}, which will be missing. ${reason}`);
  }

  return bridgeTransform(schema, document, {
    tools,
    toolTimeoutMs,
    logger: errorLogOf(document),
    check: "off",
    // Not Yoga's own context, through which a wire could reach the socket and the process.
    contextMapper: ({ request }: { request: Request }) => ({ env, headers: Object.fromEntries(request.headers) }),
  });
}

/** Reading and checking more than this would add seconds to each start. */
const MOST_OPENAPI_BYTES = 500_000;

/** Serving needs no document, so one that is missing or large is only mentioned. */
async function quickOpenApiRule(ties: Ties): Promise<Rule | undefined> {
  const skipped = new Set<string>();
  let room = MOST_OPENAPI_BYTES;
  for (const path of new Set(Object.values(ties))) {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size !== undefined && size <= room) {
      room -= size;
      continue;
    }
    skipped.add(path);
    const reason = size === undefined ? "there is no such file" : 'that would slow the start. Run "bridgewire check"';
    say(`The wiring is not compared with ${path}: ${reason}.`);
  }
  return loadOpenApiRule(Object.fromEntries(Object.entries(ties).filter(([, path]) => !skipped.has(path))));
}

function contextKeysOf(document: BridgeDocument, tools: ToolMap): Set<string> {
  const catalogue = catalogueOf(document);
  const toolkit = new Toolkit(tools, document.version);
  const plans = [...catalogue.library.bridges.keys()].map((operation) =>
    catalogue.planOf(operation, { has: ({ name, tag }) => toolkit.has(name, tag) }),
  );
  return new Set(plans.flatMap((plan) => usageOf(plan).contextKeys));
}

function whyMissing(key: string, variables: string[]): string | undefined {
  const [group, name] = key.split(".");
  if (group === "env") return name === undefined || variables.includes(name) ? undefined : `Add --env ${name}.`;
  if (group === "headers") return name === name?.toLowerCase() ? undefined : "Write a header's name in lower case.";
  return group === "*" ? undefined : 'The context has only "env" and "headers".';
}
