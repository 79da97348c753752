/** An editor, as far as the tests and the benchmark need one: it starts the real command and speaks the protocol to it. */
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const COMMAND = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** In a test's text, where the cursor is. */
export const CURSOR = "‸";

export async function startEditor(initializationOptions) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "bridgewire lsp é-")));
  const server = spawn(process.execPath, [COMMAND, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => server.on("exit", resolve));
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const [documents, published, listeners] = [new Map(), new Map(), new Set()];
  const [messages, logs] = [[], []];
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    published.set(params.uri, params);
    for (const listener of listeners) listener();
  });
  connection.onNotification("window/showMessage", ({ message }) => void messages.push(message));
  connection.onNotification("window/logMessage", ({ message }) => void logs.push(message));
  connection.listen();
  const settings = { processId: process.pid, rootUri: null, capabilities: {}, initializationOptions };
  const { capabilities } = await connection.sendRequest("initialize", settings);
  await connection.sendNotification("initialized", {});

  const uriOf = (path) => (/^\w+:/.test(path) ? path : pathToFileURL(join(root, path)).href);
  let version = 0;

  return {
    root,
    capabilities,
    messages,
    logs,
    uriOf,
    pathOf: (uri) =>
      fileURLToPath(uri)
        .slice(root.length + 1)
        .replaceAll("\\", "/"),
    documentOf: (path) => documents.get(uriOf(path)),

    save(files) {
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(root, path)), { recursive: true });
        writeFileSync(join(root, path), typeof content === "string" ? content : JSON.stringify(content, null, 2));
      }
    },

    /** Opens the file with this text, or replaces its text. Gives the parameters of a request at the cursor. */
    type(path, marked) {
      const [uri, text] = [uriOf(path), marked.replace(CURSOR, "")];
      const textDocument = { uri, version: ++version };
      if (documents.has(uri)) {
        connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      } else {
        const opened = { ...textDocument, languageId: "bridge", text };
        connection.sendNotification("textDocument/didOpen", { textDocument: opened });
      }
      documents.set(uri, TextDocument.create(uri, "bridge", version, text));
      return { textDocument: { uri }, position: documents.get(uri).positionAt(marked.indexOf(CURSOR)) };
    },

    /** Sends only the change, as editors do for a keystroke. */
    insert(path, position, text) {
      const uri = uriOf(path);
      const contentChanges = [{ range: { start: position, end: position }, text }];
      TextDocument.update(documents.get(uri), contentChanges, ++version);
      connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
    },

    close(path) {
      documents.delete(uriOf(path));
      connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(path) } });
    },

    ask: (method, params) => connection.sendRequest(`textDocument/${method}`, params),
    askWorkspace: (method, params) => connection.sendRequest(`workspace/${method}`, params),

    /** Waits for diagnostics of the file's present text that `accepts` takes. */
    diagnostics(path, accepts = () => true) {
      const uri = uriOf(path);
      return new Promise((resolve) => {
        const look = () => {
          const last = published.get(uri);
          if (!last || (documents.has(uri) && last.version !== documents.get(uri).version)) return;
          if (!accepts(last.diagnostics)) return;
          listeners.delete(look);
          resolve(last.diagnostics);
        };
        listeners.add(look);
        look();
      });
    },

    /** Gives the server's exit status. */
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const status = await exited;
      connection.dispose();
      rmSync(root, { recursive: true });
      return status;
    },
  };
}
