import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from "node:fs";
import { basename, dirname, extname, join, normalize, sep } from "node:path";
import { didYouMean } from "../../support/did-you-mean.js";
import { causeOf, Misuse } from "../status.js";

/**
 * The files that `paths` name, each once. A file may have any name; a folder gives the files beneath it that have
 * one of the `extensions`, in an order that is the same on every machine.
 */
export function findFiles(paths: readonly string[], extensions: readonly string[]): string[] {
  const byIdentity = new Map<string, string>();
  for (const path of paths) {
    const files = inspecting(path, () => (statSync(path).isDirectory() ? search(path, extensions, new Set()) : [path]));
    if (files.length === 0) throw new Misuse(`There are no ${extensions[0]!} files in ${path}.`);
    for (const file of files) {
      const identity = identityOf(file);
      if (!byIdentity.has(identity)) byIdentity.set(identity, normalize(file).replaceAll(sep, "/"));
    }
  }
  return [...byIdentity.values()];
}

/** The same for all the names of one file. */
export function identityOf(path: string): string {
  // A file that is yet to be written has no real path, nor has the pipe behind `<(command)`.
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function search(folder: string, extensions: readonly string[], visited: Set<string>): string[] {
  const identity = identityOf(folder);
  if (visited.has(identity)) return [];
  visited.add(identity);
  // Names with a dot include editors' lock files, and the "._" twins that macOS leaves on other disks.
  return inspecting(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (isFolder(entry, path)) return search(path, extensions, visited);
      return extensions.includes(extname(entry.name).toLowerCase()) ? path : [];
    });
}

function isFolder(entry: Dirent, path: string): boolean {
  return entry.isSymbolicLink() ? existsSync(path) && statSync(path).isDirectory() : entry.isDirectory();
}

/** Turns a failure to read `path` into a message. */
export function inspecting<Result>(path: string, inspect: () => Result): Result {
  try {
    return inspect();
  } catch (error) {
    if (error instanceof Misuse) throw error;
    throw new Misuse(`Cannot read ${path}: ${causeOf(error)}. ${nearName(path)}`.trimEnd());
  }
}

function nearName(path: string): string {
  try {
    return existsSync(path) ? "" : didYouMean(basename(path), readdirSync(dirname(path)));
  } catch {
    return "";
  }
}
