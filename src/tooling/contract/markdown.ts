import { COMPUTED } from "./candidates.js";
import type { Argument, Contract, ContractOperation, Upstream } from "./describe.js";

const MEANINGS: Record<string, string> = {
  [COMPUTED]: "The operation refused the request, with a code that depends on the data.",
  ABORTED: "The client left before the answer was ready.",
  BRIDGE_PANIC: "The operation failed as a whole.",
  BRIDGE_THROW: "The operation refused the request. The message says why.",
  INPUT_VALIDATION_ERROR: "The input of a call was not valid.",
  LIMIT_EXCEEDED: "The request went over a limit.",
  OUTPUT_VALIDATION_ERROR: "A call gave a result that was not valid.",
  TOOL_ERROR: "A tool failed. The server may mask this as `INTERNAL_SERVER_ERROR`.",
  TOOL_TIMEOUT: "A call took too long.",
  UPSTREAM_ERROR: "An upstream service failed. `extensions.status` has its HTTP status, if it sent one.",
  WIRE_ERROR: "The field could not be computed from the data at hand.",
};

/** The contract as a page for people. */
export function toMarkdown({ operations }: Contract): string {
  const codes = [...new Set(operations.flatMap(({ errorCodes }) => errorCodes))].sort();
  const meanings = codes.map((name) => [
    codeInCell(name),
    MEANINGS[Object.hasOwn(MEANINGS, name) ? name : "BRIDGE_THROW"]!,
  ]);
  const blocks = [
    "# API contract",
    "Written by `bridgewire export`. The types are in [schema.graphql](schema.graphql).",
    ...operations.flatMap(sectionOf),
    ...(codes.length > 0 ? ["## Error codes", table(["`extensions.code`", "Meaning"], meanings)] : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function sectionOf(operation: ContractOperation): string[] {
  const { name, description, deprecated, arguments: parameters, returns, upstreams } = operation;
  const needs = [
    `- Upstreams:${upstreams.map(upstreamOf).join("") || " none"}`,
    `- Context keys: ${operation.contextKeys.map(code).join(", ") || "none"}`,
    `- Error codes: ${operation.errorCodes.map(code).join(", ")}`,
  ];
  return [
    `## ${code(name)}`,
    description && text(description),
    deprecated !== undefined && `**Deprecated.** ${text(deprecated)}`.trimEnd(),
    `Returns ${code(returns)}.${parameters.length > 0 ? "" : " Takes no arguments."}`,
    parameters.length > 0 && table(["Argument", "Type", "Default", "Description"], parameters.map(rowOf)),
    operation.bridged ? needs.join("\n") : "No bridge answers this field.",
  ].filter((block): block is string => Boolean(block));
}

function rowOf({ name, type, default: given, description = "" }: Argument): string[] {
  return [code(name), code(type), given === undefined ? "" : codeInCell(given), text(description)];
}

function upstreamOf({ tool, function: root, origins, routes = [] }: Upstream): string {
  const from = root === tool ? "" : ` (${code(root)})`;
  const requests = routes.map((route) => `\n    - ${code(route)}`).join("");
  return `\n  - ${code(tool)}${from}${origins.length > 0 ? `: ${origins.map(code).join(", ")}` : ""}${requests}`;
}

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** One line in which nothing is markup. */
function text(content: string): string {
  return oneLine(content)
    .replace(/[\\`*_[\]<>|~&$#]/g, "\\$&")
    .replace(/^[-+=]|(?<=^\d+)[.)]/, "\\$&");
}

/** A code span, fenced by more backticks than it holds in a row. */
function code(content: string): string {
  const longest = Math.max(0, ...(content.match(/`+/g) ?? []).map((run) => run.length));
  const [fence, padding] = ["`".repeat(longest + 1), longest > 0 ? " " : ""];
  return fence + padding + oneLine(content) + padding + fence;
}

function codeInCell(content: string): string {
  return code(content).replaceAll("|", "\\|");
}

function oneLine(content: string): string {
  return content.replace(/\s+/g, " ").trim();
}
