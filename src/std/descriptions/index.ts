/** A tool's metadata only names its description. No run imports this folder, so `bridgewire/runtime` is without it. */
import type { WiredObject } from "../../plan/analysis/wired-object.js";
import type { Tool, ToolMetadata } from "../../runtime/calls/tool.js";
import type { DataTool } from "../data/data-tool.js";
import { dataDescriptionOf } from "./data-tools.js";
import type { CallDescription, ToolDescription } from "./description.js";
import { HTTP_CALL } from "./http-call.js";
import { REST } from "./rest.js";

const DESCRIPTIONS: Record<NonNullable<ToolMetadata["describedAs"]>, ToolDescription> = {
  httpCall: HTTP_CALL,
  rest: REST,
};

export interface DescribedCall extends CallDescription {
  description: ToolDescription;
  /**
   * A function with no description of its own may hand its input on to `httpCall`, so it borrows that one.
   * That is `likely` if the call is given a host, and `doubtful` if not.
   */
  fit: "own" | "likely" | "doubtful";
  hostKey: string | undefined;
  /** The keys whose text becomes part of the URL, the host's first. */
  urlKeys: string[];
}

export function descriptionOf(tool: Tool | undefined): ToolDescription | undefined {
  const signature = tool?.bridge?.sync && (tool as Partial<DataTool>).signature;
  if (signature && typeof signature.rules === "object") return dataDescriptionOf(signature);
  return tool?.bridge?.describedAs && DESCRIPTIONS[tool.bridge.describedAs];
}

export function describeCall(tool: Tool | undefined, input: WiredObject): DescribedCall {
  const description = descriptionOf(tool) ?? HTTP_CALL;
  const { inputs } = description;
  const keysOf = (kind: string): string[] => Object.keys(inputs).filter((key) => inputs[key]!.kind === kind);
  const hosts = keysOf("host");
  const fit = descriptionOf(tool) ? "own" : hosts.some((key) => input.authorOf([key])) ? "likely" : "doubtful";
  const urlKeys = [...hosts, ...(tool?.bridge?.urlPaths ?? (fit === "doubtful" ? [] : keysOf("path")))];
  const call = description.describe(input);
  const batches = tool?.bridge?.batch ? "yes" : call.batches;
  const common = { description, fit, hostKey: hosts[0], urlKeys, batches, route: hosts } as const;
  if (fit === "own") return { ...common, ...call, batches };
  // A wrapper may return anything, so nothing is said of its result.
  if (fit === "likely") return { ...common, writes: call.writes, isCached: call.isCached, documents: call.documents };
  // A function that may not speak HTTP at all is not known to be a read just because it has no method.
  return { ...common, writes: call.writes === "no" && !input.authorOf(["method"]) ? undefined : call.writes };
}
