/** The VS Code extension: it keeps one language server running for the window. */
import { commands, window, workspace, type ExtensionContext, type FileSystemWatcher, type TextDocument } from "vscode";
import { LanguageClient, TransportKind, type ServerOptions } from "vscode-languageclient/node";
import { findServer, trustsProjectCode } from "./find-server.js";

/** Wiring, schemas, OpenAPI documents and `bridgewire.json`. The server knows which of them a project uses. */
const WATCHED = "**/*.{bridge,graphql,graphqls,gql,json,yaml,yml}";
const SCHEMES = ["file", "untitled"];
const RESTART = "bridgewire.restart";

let running: { client: LanguageClient; watcher: FileSystemWatcher } | undefined;
/** Starts and stops take turns, so that two quick changes of a setting don't leave two servers. */
let lastTurn: Promise<void> = Promise.resolve();
let lastAdvice: string | undefined;

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand(RESTART, restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration((change) => (change.affectsConfiguration("bridgewire") ? restart() : undefined)),
    // The file may be in a package that has bridgewire, when the earlier ones were not.
    workspace.onDidOpenTextDocument((document) => (isBridge(document) ? inTurn(start) : undefined)),
  );
  return inTurn(start);
}

export function deactivate(): Promise<void> {
  return inTurn(stop);
}

function restart(): Promise<void> {
  return inTurn(async () => {
    lastAdvice = undefined;
    await stop();
    await start();
  });
}

function inTurn(step: () => Promise<void>): Promise<void> {
  lastTurn = lastTurn.then(step).catch((error: unknown) => {
    advise(`The language server failed: ${String(error)}. See "bridgewire" in the Output panel.`);
  });
  return lastTurn;
}

async function start(): Promise<void> {
  if (running) return;
  const found = findServer(workspace.textDocuments.filter(isBridge).map(({ uri }) => uri));
  if ("advice" in found) return advise(found.advice);

  const watcher = workspace.createFileSystemWatcher(WATCHED);
  const client = new LanguageClient("bridgewire", "bridgewire", launchOf(found.path), {
    documentSelector: SCHEMES.map((scheme) => ({ scheme, language: "bridge" })),
    initializationOptions: { trustProjectCode: trustsProjectCode() },
    synchronize: { fileEvents: watcher },
  });
  running = { client, watcher };
  await client.start();
}

async function stop(): Promise<void> {
  if (!running) return;
  const { client, watcher } = running;
  running = undefined;
  watcher.dispose();
  // This fails for a server that crashed or hangs, which is when a restart is most wanted.
  await client.dispose().catch(() => undefined);
}

/** A script runs on VS Code's own Node, since an editor that was started from a menu may have none on its PATH. */
function launchOf(path: string): ServerOptions {
  const common = { args: ["lsp"], transport: TransportKind.stdio };
  return /\.[cm]?js$/.test(path) ? { module: path, ...common } : { command: path, ...common };
}

function isBridge({ languageId, uri }: TextDocument): boolean {
  return languageId === "bridge" && SCHEMES.includes(uri.scheme);
}

/** Says each thing once, and not again for every file that is opened. */
function advise(advice: string): void {
  if (advice === lastAdvice) return;
  lastAdvice = advice;
  const message = `.bridge files are highlighted, but not checked. ${advice}`;
  void window.showWarningMessage(message, "Try Again", "Open Settings").then((choice) => {
    if (choice === "Try Again") void restart();
    if (choice === "Open Settings") void commands.executeCommand("workbench.action.openSettings", "bridgewire.path");
  });
}
