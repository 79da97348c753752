/** What the page asks of the engine. Each job takes and gives plain data, since it runs in a worker. */
import { execute, Kind, OperationTypeNode, type DocumentNode, type OperationDefinitionNode } from "graphql";
import { bridgeTransform } from "../../src/graphql/transform.js";
import { createHttpCall } from "../../src/std/http/http-call.js";
import type { OperationRecord } from "../../src/tooling/inspector/record.js";
import { Recorder } from "../../src/tooling/inspector/recorder/recorder.js";
import { completionsAt } from "../../src/tooling/lsp/completion.js";
import { diagnosticsOf } from "../../src/tooling/lsp/diagnostics.js";
import { BridgeFile } from "../../src/tooling/lsp/file.js";
import { Project } from "../../src/tooling/lsp/project.js";
import { TITLES, type Problem, type Texts } from "../texts.js";
import { mockFetch } from "./mock-fetch.js";
import { readInputs, readSchema } from "./read.js";

const FILE = "playground.bridge";
const SEVERITIES = ["error", "warning", "info"] as const;

export interface Suggestion {
  label: string;
  detail?: string;
  info?: string;
  /** What choosing it writes, and in place of which part of the wiring. */
  insert: string;
  from: number;
  to: number;
}

export interface Outcome {
  record: OperationRecord;
  /** The requests that no mock answered, such as `GET /posts/2`. */
  unmatched: string[];
}

export function check(texts: Texts): Problem[] {
  const { schema, problems } = readInputs(texts);
  const file = new BridgeFile(FILE, texts.wiring);
  const diagnostics = diagnosticsOf(new Project({ files: [file], schema, tools: {} })).get(FILE)!;
  const findings = diagnostics.map(({ range, severity = 1, message, code }): Problem => ({
    text: "wiring",
    from: file.offsetAt(range.start),
    to: file.offsetAt(range.end),
    severity: SEVERITIES[severity - 1] ?? "info",
    message: plain(message),
    code: String(code),
  }));
  return [...findings, ...problems];
}

export function complete(texts: Texts, offset: number): Suggestion[] {
  const file = new BridgeFile(FILE, texts.wiring);
  const project = new Project({ files: [file], schema: readSchema(texts.schema, []), tools: {} });
  return completionsAt(project, file, file.positionAt(offset)).flatMap(({ label, detail, documentation, textEdit }) => {
    if (!textEdit || !("range" in textEdit)) return [];
    const [from, to] = [file.offsetAt(textEdit.range.start), file.offsetAt(textEdit.range.end)];
    // The detail stands right after the label, and a signature such as "id: ID" would say the name twice.
    const rest = detail?.startsWith(`${label}: `) ? detail.slice(label.length + 2) : detail;
    return { label, detail: rest, info: documentation && plain(documentation), insert: textEdit.newText, from, to };
  });
}

function plain(text: string | { value: string }): string {
  return typeof text === "string" ? text : text.value;
}

/**
 * Of several operations, it runs the one at `cursor`, an offset in the query. As on a server, the check's findings
 * don't stop a run, but a text that can't be read does.
 */
export async function run(texts: Texts, cursor = 0): Promise<Outcome> {
  const { schema, query, variables, context, routes, problems } = readInputs(texts);
  const { document, diagnostics } = new BridgeFile(FILE, texts.wiring).tree;
  if (diagnostics[0]) throw new Error(`${TITLES.wiring}: ${diagnostics[0].message}`);
  if (problems[0]) throw new Error(`${TITLES[problems[0].text]}: ${problems[0].message}`);
  const operation = operationAt(query!, cursor);
  if (operation?.operation === OperationTypeNode.SUBSCRIPTION) throw new Error("The playground runs no subscriptions.");
  const operationName = operation?.name?.value;

  const unmatched = new Set<string>();
  // Each run has a tool of its own, and so starts with no cached reply and no token.
  const httpCall = createHttpCall(mockFetch(routes, (request) => unmatched.add(request)));
  const ending = new AbortController();
  const bridged = bridgeTransform(schema!, document, {
    tools: { "std.httpCall": httpCall },
    signalMapper: () => ending.signal,
    check: "off",
    logger: false,
  });
  const recorder = new Recorder(context);
  try {
    const result = await execute({
      schema: bridged,
      document: query!,
      operationName,
      variableValues: variables,
      contextValue: context,
    });
    const record = recorder.finish({ query: texts.query, operationName, variables }, result);
    return { record, unmatched: [...unmatched] };
  } finally {
    ending.abort();
  }
}

function operationAt({ definitions }: DocumentNode, cursor: number): OperationDefinitionNode | undefined {
  const operations = definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  return operations.findLast(({ loc }) => loc!.start <= cursor) ?? operations[0];
}
