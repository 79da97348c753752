import type { DocumentLike } from "../language/ast.js";
import { CheckContext, type CheckBridgeOptions, type Rule } from "./context.js";
import type { Finding } from "./finding.js";
import { argumentsInKeys } from "./rules/arguments-in-keys.js";
import { argumentsInSettings } from "./rules/arguments-in-settings.js";
import { argumentsInUrls } from "./rules/arguments-in-urls.js";
import { bridgedFields } from "./rules/bridged-fields.js";
import { cachedWrites } from "./rules/cached-writes.js";
import { callsPerElement } from "./rules/calls-per-element.js";
import { cycles } from "./rules/cycles.js";
import { duplicateBlocks } from "./rules/duplicate-blocks.js";
import { forcedMutations } from "./rules/forced-mutations.js";
import { knownArguments } from "./rules/known-arguments.js";
import { knownConsts } from "./rules/known-consts.js";
import { knownTools } from "./rules/known-tools.js";
import { outputTypes } from "./rules/output-types.js";
import { placeholders, placeholdersInDocuments } from "./rules/placeholders.js";
import { renames } from "./rules/renames.js";
import { mappedValues, resultsOfCalls } from "./rules/results.js";
import { toolSettings } from "./rules/tool-settings.js";
import { traps } from "./rules/traps.js";
import { unusedBlocks, unusedNames } from "./rules/unused.js";

const RULES: readonly Rule[] = [
  duplicateBlocks,
  knownTools,
  knownConsts,
  bridgedFields,
  renames,
  knownArguments,
  outputTypes,
  cycles,
  unusedNames,
  unusedBlocks,
  forcedMutations,
  callsPerElement,
  cachedWrites,
  argumentsInUrls,
  argumentsInSettings,
  argumentsInKeys,
  toolSettings,
  placeholders,
  placeholdersInDocuments,
  resultsOfCalls,
  mappedValues,
  traps,
];

/** The rule for OpenAPI documents is passed in, so that the check at start-up loads none of it. */
export function runCheck(document: DocumentLike, options: CheckBridgeOptions, openApiRule?: Rule): Finding[] {
  const context = new CheckContext(document, options);
  for (const rule of RULES) rule(context);
  openApiRule?.(context);
  return context.findings();
}
