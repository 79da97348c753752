/** The wiring of a tool block agrees with the OpenAPI document that the block is tied to. */
import { quote } from "../../language/problem.js";
import type { Api } from "../../openapi/model.js";
import { OpenApiError } from "../../openapi/node.js";
import { readOpenApi } from "../../openapi/read.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { isRecord } from "../../support/keys.js";
import type { CheckContext, Rule } from "../context.js";
import { OpenApiFacts } from "./facts.js";

/** A broken call can break hundreds of fields. */
const MOST_NAMES = 12;

/** The rule for `checkBridge`'s option, whose documents are only parsed. */
export function ruleForDocuments(documents: unknown): Rule {
  if (!isRecord(documents)) throw new TypeError('The option "openapi" must be like { api: parsedDocument }.');
  const read = ([name, document]: [string, unknown]): [string, Api] => {
    try {
      return [name, readOpenApi(document)];
    } catch (error) {
      throw error instanceof OpenApiError ? new OpenApiError(`openapi.${name}: ${error.message}`) : error;
    }
  };
  return ruleForApis(new Map(Object.entries(documents).map(read)));
}

/** The rule throws an `OpenApiError` if a name is no tool block's, or if a schema can't be read. */
export function ruleForApis(apis: ReadonlyMap<string, Api>): Rule {
  return (context) => {
    if (apis.size === 0) return;
    for (const name of apis.keys()) checkTie(context, name);
    for (const { fault, fields, bridges } of new OpenApiFacts(context, apis).walkFields().breakages()) {
      const { code, node, cause, cure = "", isPartial, reader } = fault;
      // `parent.bio ?? api(…).bio` is how wiring makes up for a reply that has less than another.
      if (reader?.findsKey && reader.hasFallback) continue;
      const beneath = bridges.filter((bridge) => !fields.includes(bridge));
      const where = fields.length > 0 && beneath.length > 0 ? `, in ${listed(beneath)}` : "";
      const effect = `This ${reader?.hasFallback ? "affects" : "breaks"} ${listed(fields.length > 0 ? fields : bridges)}${where}.`;
      const severity = isPartial || reader?.findsKey || reader?.hasFallback ? "warning" : undefined;
      context.report(code, node, `${cause} ${effect} ${cure}`, { severity });
    }
  };
}

function checkTie(context: CheckContext, name: string): void {
  const { library, tools } = context;
  const block = library.tools.get(name);
  if (!block) {
    const cure = didYouMean(name, library.tools.keys());
    throw new OpenApiError(
      `An OpenAPI document is tied to ${quote(name)}, but no tool block has that name. ${cure}`.trimEnd(),
    );
  }
  const meaning = library.chainOf(block, tools.has);
  if (tools.find(meaning)?.bridge?.describedAs) return;
  const cause = `The calls of ${quote(name)} are not compared with its OpenAPI document`;
  context.report("unchecked-tool", block, `${cause}: ${quote(meaning.name)} is not known to be std.rest or httpCall.`);
}

function listed(names: string[]): string {
  const shown =
    names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES), `${names.length - MOST_NAMES} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}
