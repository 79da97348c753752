/** Decides which `bridgewire` to run, and what it may do. Opening a stranger's folder must run none of their code. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { workspace, type Uri } from "vscode";

const INSTALLED = join("node_modules", "bridgewire", "dist", "cli", "main.js");

/** `advice` tells the user why there is no server, and what to do about it. */
export type Found = { path: string } | { advice: string };

/** `files` are the open .bridge files. In a repository of many packages, they say which one has bridgewire. */
export function findServer(files: Uri[]): Found {
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const setting = workspace.isTrusted ? workspace.getConfiguration("bridgewire").get("path") : userSetting("path");
  const configured = typeof setting === "string" ? setting : "";
  if (isAbsolute(configured)) return atConfiguredPath(configured);
  if (!workspace.isTrusted) {
    return {
      advice:
        "This workspace is not trusted, so its bridgewire is not run. Trust the workspace, " +
        'or set "bridgewire.path" in your user settings to the full path of a bridgewire of your own.',
    };
  }
  if (folders[0] === undefined) {
    return { advice: 'Open the folder of a project that has bridgewire, or set "bridgewire.path" to its full path.' };
  }
  if (configured !== "") return atConfiguredPath(resolve(folders[0], configured));

  const inWorkspace = files.filter((file) => workspace.getWorkspaceFolder(file)).map((file) => dirname(file.fsPath));
  const path = [...inWorkspace, ...folders].map(installedFor).find((found) => found !== undefined);
  if (path !== undefined) return { path };
  return {
    advice:
      "This workspace has no bridgewire. Install it and graphql there and choose Try Again, " +
      'or set "bridgewire.path".',
  };
}

/** VS Code calls a window with no folder trusted, although nobody was asked about the files in it. */
export function trustsProjectCode(): boolean {
  return workspace.isTrusted && Boolean(workspace.workspaceFolders?.length) && userSetting("trustProjectCode") === true;
}

/** Leaves out the workspace's own settings, which whoever wrote the project controls. */
function userSetting(name: string): unknown {
  return workspace.getConfiguration("bridgewire").inspect(name)?.globalValue;
}

function atConfiguredPath(path: string): Found {
  if (existsSync(path)) return { path: realpathSync(path) };
  return { advice: `The setting "bridgewire.path" names ${path}, which does not exist. Correct it, or clear it.` };
}

/** Looks upwards, as Node does for a package. */
function installedFor(folder: string): string | undefined {
  const path = join(folder, INSTALLED);
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : installedFor(dirname(folder));
}
