/** As much of the `vscode` module as the extension needs to start a server and show its diagnostics. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";

const uriOf = (path) => ({ scheme: "file", fsPath: path, path, toString: () => pathToFileURL(path).href });
const NOTHING = { dispose() {} };

class EventEmitter {
  listeners = new Set();
  event = (listener, self) => {
    const bound = listener.bind(self);
    this.listeners.add(bound);
    return { dispose: () => this.listeners.delete(bound) };
  };
  fire = (value) => Promise.all([...this.listeners].map((listener) => listener(value)));
  dispose() {}
}

/** Loads the bundle into a window that has `folder` and the file at `path` open. */
export function openWindow(bundle, { folder, path, isTrusted = true, userSettings = {}, workspaceSettings = {} }) {
  const [warnings, commands, events, watched] = [[], new Map(), {}, []];
  const diagnostics = new Map();
  /** Any other event can be listened to, and any provider registered. */
  const namespace = (members) =>
    new Proxy(members, {
      get(_, name) {
        if (name in members) return members[name];
        if (name.startsWith("on")) return (events[name] ??= new EventEmitter()).event;
        return name.startsWith("register") ? () => NOTHING : undefined;
      },
    });
  const document = { uri: uriOf(path), languageId: "bridge", version: 1, getText: () => readFileSync(path, "utf8") };
  const folders = [{ uri: uriOf(folder), name: "project", index: 0 }];
  const showMessage = async (message) => void warnings.push(message);
  const members = {
    version: "1.101.0",
    env: { appName: "Stand-in", language: "en" },
    EventEmitter,
    CodeActionKind: { Empty: { append: (kind) => kind } },
    Uri: { parse: (uri) => uriOf(fileURLToPath(uri)), file: uriOf },
    Diagnostic: class {
      constructor(range, message) {
        Object.assign(this, { range, message });
      }
    },
    CancellationTokenSource: class {
      token = { isCancellationRequested: false };
      cancel() {}
    },
    commands: { registerCommand: (name, run) => commands.set(name, run) },
    languages: namespace({
      match: (selector, { languageId }) => Number(selector.some(({ language }) => language === languageId)),
      createDiagnosticCollection: () => ({ ...NOTHING, set: (uri, list) => diagnostics.set(uri.fsPath, list) }),
    }),
    window: namespace({
      showWarningMessage: showMessage,
      showErrorMessage: showMessage,
      createOutputChannel: () => new Proxy({}, { get: () => () => NOTHING }),
      tabGroups: namespace({ all: [] }),
      visibleTextEditors: [{ document }],
    }),
    workspace: namespace({
      isTrusted,
      workspaceFolders: folders,
      textDocuments: [document],
      notebookDocuments: [],
      getWorkspaceFolder: ({ fsPath }) => (fsPath.startsWith(folder) ? folders[0] : undefined),
      getConfiguration: () => ({
        get: (name, otherwise) => workspaceSettings[name] ?? userSettings[name] ?? otherwise,
        inspect: (name) => ({ globalValue: userSettings[name], workspaceValue: workspaceSettings[name] }),
      }),
      createFileSystemWatcher(pattern) {
        watched.push(pattern);
        return namespace(NOTHING);
      },
    }),
  };
  // The client's library extends many of VS Code's classes as it loads, and reads constants from others.
  const vscode = new Proxy(members, { get: (_, name) => (members[name] ??= class {}) });

  const [module, require] = [{ exports: {} }, createRequire(bundle)];
  const load = compileFunction(readFileSync(bundle, "utf8"), ["module", "exports", "require"], { filename: bundle });
  load(module, module.exports, (name) => (name === "vscode" ? vscode : require(name)));
  return {
    ...module.exports,
    warnings,
    watched,
    messages: () => diagnostics.get(path)?.map(({ message }) => message),
    run: (command) => commands.get(command)(),
    grantTrust() {
      members.workspace.isTrusted = true;
      return events.onDidGrantWorkspaceTrust.fire();
    },
  };
}
