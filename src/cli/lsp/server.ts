/** Joins an editor's messages to the answers of `tooling/lsp`. */
import { setTimeout as sleep } from "node:timers/promises";
import type { InitializeResult, TextDocumentIdentifier } from "vscode-languageserver";
import { completionsAt } from "../../tooling/lsp/completion.js";
import { diagnosticsOf } from "../../tooling/lsp/diagnostics.js";
import type { BridgeFile } from "../../tooling/lsp/file.js";
import { fixesFor } from "../../tooling/lsp/fixes.js";
import { hoverAt } from "../../tooling/lsp/hover.js";
import { definitionsAt, referencesAt } from "../../tooling/lsp/navigation.js";
import { blocksMatching, formattingOf, outlineOf } from "../../tooling/lsp/outline.js";
import type { Project } from "../../tooling/lsp/project.js";
import { renamableAt, renameAt } from "../../tooling/lsp/rename.js";
import { isRecord } from "../../support/keys.js";
import { REST_FACTOR } from "../serve/watch.js";
import { createConnection, ResponseError, TextDocument, TextDocuments } from "./protocol.js";
import { Workspace } from "./workspace.js";

/**
 * No request is answered during a check. So a check waits as long as the last one took, up to this limit, to let the
 * completion that the same keystroke asks for go first.
 */
const LONGEST_PAUSE_MS = 50;
const POLL_MS = 250;
const LONGEST_POLL_MS = 2000;
const INCREMENTAL = 2;
const WARNING = 2;
const REQUEST_FAILED = -32803;

const CAPABILITIES: InitializeResult["capabilities"] = {
  textDocumentSync: { openClose: true, change: INCREMENTAL },
  completionProvider: { triggerCharacters: [".", "{", "(", '"', "/"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: ["quickfix"] },
};

/** It never returns: the protocol's library ends the process when the editor says so, or goes away. */
export async function serveEditor(): Promise<never> {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const log = (error: unknown): void =>
    connection.console.error((error instanceof Error && error.stack) || String(error));
  const workspace = new Workspace({
    // `showWarningMessage` is a request, which some editors turn into a question that must be answered.
    warn: (message) => void connection.sendNotification("window/showMessage", { type: WARNING, message }),
    onChange: publishSoon,
  });
  /** By URI, the diagnostics that the editor has, as JSON. */
  let published = new Map<string, string>();
  /** The files that changed since then. The editor is told of those even if their diagnostics are the same. */
  const edited = new Set<string>();
  let lastCheckMs = 0;
  let timer: NodeJS.Timeout | undefined;

  function publishSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => void publish().catch(log), Math.min(lastCheckMs, LONGEST_PAUSE_MS));
  }

  async function publish(): Promise<void> {
    await workspace.loaded();
    const startedAt = performance.now();
    const all = workspace.faults();
    for (const project of workspace.projects()) {
      for (const [uri, diagnostics] of diagnosticsOf(project, log)) {
        // A file of two projects is shown as its own project sees it.
        if (!all.has(uri) || workspace.find(uri)?.project === project) all.set(uri, diagnostics);
      }
    }
    lastCheckMs = performance.now() - startedAt;
    const before = published;
    published = new Map([...all].map(([uri, diagnostics]) => [uri, JSON.stringify(diagnostics)]));
    for (const uri of new Set([...before.keys(), ...all.keys()])) {
      if (!edited.delete(uri) && (before.get(uri) ?? "[]") === (published.get(uri) ?? "[]")) continue;
      void connection.sendDiagnostics({ uri, version: documents.get(uri)?.version, diagnostics: all.get(uri) ?? [] });
    }
  }

  /** A handler for a request about one open file. */
  const about =
    <Params extends { textDocument: TextDocumentIdentifier }, Result>(
      answer: (project: Project, file: BridgeFile, params: Params) => Result | undefined,
    ) =>
    async (params: Params): Promise<Result | null> => {
      await workspace.loaded();
      const found = workspace.find(params.textDocument.uri);
      return (found && answer(found.project, found.file, params)) ?? null;
    };

  connection.onInitialize(({ initializationOptions: options }) => {
    workspace.trustsCode = isRecord(options) && options.trustProjectCode === true;
    return { capabilities: CAPABILITIES, serverInfo: { name: "bridgewire" } };
  });
  documents.onDidChangeContent(({ document }) => {
    edited.add(document.uri);
    workspace.edit(document.uri, document.getText());
  });
  documents.onDidClose(({ document }) => workspace.close(document.uri));
  connection.onDidChangeWatchedFiles(() => workspace.refresh());
  connection.onCompletion(about((project, file, { position }) => completionsAt(project, file, position)));
  connection.onHover(about((project, file, { position }) => hoverAt(project, file, position)));
  connection.onDefinition(about((project, file, { position }) => definitionsAt(project, file, position)));
  connection.onReferences(
    about((project, file, { position, context }) => referencesAt(project, file, position, context.includeDeclaration)),
  );
  connection.onPrepareRename(about((project, file, { position }) => renamableAt(project, file, position)));
  connection.onRenameRequest(
    about((project, file, { position, newName }) => {
      const result = renameAt(project, file, position, newName);
      return "refusal" in result ? new ResponseError<void>(REQUEST_FAILED, result.refusal) : result;
    }),
  );
  connection.onCodeAction(about((_, file, { context }) => fixesFor(file, context.diagnostics)));
  connection.onDocumentSymbol(about((_, file) => outlineOf(file)));
  connection.onDocumentFormatting(about((_, file, { options }) => formattingOf(file, options)));
  connection.onWorkspaceSymbol(async ({ query }) => {
    await workspace.loaded();
    return blocksMatching(new Set([...workspace.projects()].flatMap(({ files }) => files)), query);
  });

  // A project's module may fail long after it was loaded, in a timer or a connection of its own.
  process.on("uncaughtException", log).on("unhandledRejection", log);
  documents.listen(connection);
  connection.listen();

  // By polling, as `serve --watch` does: few editors report changes on disk, and none reports them all.
  for (let pauseMs = POLL_MS; ;) {
    await sleep(pauseMs);
    const startedAt = performance.now();
    workspace.refresh();
    pauseMs = Math.min(Math.max(POLL_MS, (performance.now() - startedAt) * REST_FACTOR), LONGEST_POLL_MS);
  }
}
