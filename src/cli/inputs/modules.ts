/** The user's own JavaScript. */
import { Console } from "node:console";
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../runtime/errors.js";
import type { ToolMap } from "../../runtime/calls/tool.js";
import { isRecord } from "../../support/keys.js";
import { identityOf, inspecting } from "../files/find.js";
import { Misuse } from "../status.js";

export const TOOLS_OPTION = {
  value: "MODULE",
  help: "A JavaScript module that exports your tools",
} as const;

/** The export named `tools`, or else the default export together with the named ones. */
export async function loadTools(path: string | undefined, edition?: string): Promise<ToolMap | undefined> {
  if (path === undefined) return undefined;
  const { default: main, ...named } = await importModule(path, edition);
  // CommonJS gives `module.exports` as the default export.
  const chosen = named.tools ?? (isRecord(main) ? main.tools : undefined);
  if (isRecord(chosen)) return chosen as ToolMap;
  if (isRecord(main)) return (Object.keys(named).length > 0 ? { ...named, ...main } : main) as ToolMap;
  if (Object.keys(named).length > 0) return named as ToolMap;
  throw new Misuse(`${path} exports no tools. Export each function by name, or an object of them as the default.`);
}

/** Node runs a module once. With a new `edition` it runs the file again, though not the files that it imports. */
export async function importModule(path: string, edition?: string): Promise<Record<string, unknown>> {
  inspecting(path, () => statSync(path));
  // Standard output is for results, which a `console.log` in the module would spoil.
  globalThis.console = new Console(process.stderr);
  const url = pathToFileURL(resolve(path));
  try {
    if (edition !== undefined) {
      url.searchParams.set("edition", edition);
      // CommonJS has a cache of its own, which knows nothing of a URL's query.
      Reflect.deleteProperty(createRequire(url).cache, identityOf(path));
    }
    return (await import(url.href)) as Record<string, unknown>;
  } catch (error) {
    const hint = error instanceof SyntaxError ? `\n"node --check ${path}" shows where a syntax error is.` : "";
    throw new Misuse(`Cannot load ${path}: ${messageOf(error)}${hint}`);
  }
}
