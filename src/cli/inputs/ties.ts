/** Tool blocks that are tied to OpenAPI documents, by `bridgewire.json` or by `--openapi`. */
import type { Rule } from "../../check/context.js";
import type { Api } from "../../openapi/model.js";
import { OpenApiError } from "../../openapi/node.js";
import { entryOf } from "../../support/collections.js";
import { CommandFailure, Misuse } from "../status.js";

/** A document's path, by the name of its tool block. */
export type Ties = Record<string, string>;

/** A flag replaces the project's document for its own block only. */
export function tiesOf(flags: string[], project: Ties = {}): Ties {
  const given = flags.map((flag): [string, string] => {
    const [, tool, file] = /^([^=]+)=(.+)$/s.exec(flag) ?? [];
    if (tool && file) return [tool, file];
    throw new Misuse(`--openapi must be TOOL=FILE, as in api=openapi.yaml, but is "${flag}".`);
  });
  return { ...project, ...Object.fromEntries(given) };
}

/** `undefined` if there are no ties. Only a project that has some pays for loading the rule and the YAML parser. */
export async function loadOpenApiRule(ties: Ties): Promise<Rule | undefined> {
  if (Object.keys(ties).length === 0) return undefined;
  const { loadOpenApi } = await import("./openapi.js");
  const { ruleForApis } = await import("../../check/openapi/rule.js");
  const byPath = new Map<string, Api>();
  const apiAt = (path: string): Api => entryOf(byPath, path, () => loadOpenApi(path));
  const rule = ruleForApis(new Map(Object.entries(ties).map(([tool, path]) => [tool, apiAt(path)])));
  return (context) => {
    try {
      rule(context);
    } catch (error) {
      throw error instanceof OpenApiError
        ? new CommandFailure(`${[...byPath.keys()].join(", ")}: ${error.message}`)
        : error;
    }
  };
}
