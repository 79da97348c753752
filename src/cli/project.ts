/** `bridgewire.json`: what a project's commands and its editor would otherwise have to be told each time. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { didYouMean } from "../support/did-you-mean.js";
import { isRecord } from "../support/keys.js";
import { readTextFile } from "./files/text-file.js";
import { readJson } from "./inputs/values.js";
import { Misuse } from "./status.js";

export const PROJECT_FILE = "bridgewire.json";

/** Its paths can be opened as they are: the file's own folder has been put in front of them. */
export interface ProjectSettings {
  files: string[];
  schema: string[];
  tools: string | undefined;
  /** The variables that wires may read. Unlike one that is named with `--env`, each may be unset. */
  env: string[];
  /** The OpenAPI document of a tool block, by the block's name. */
  openapi: Record<string, string>;
}

const KEYS = ["files", "schema", "tools", "env", "openapi", "$schema"];

/** `undefined` if the folder has no such file. */
export function readProject(folder = "."): ProjectSettings | undefined {
  const path = join(folder, PROJECT_FILE);
  if (!existsSync(path)) return undefined;
  const settings = readJson(readTextFile(path));
  if (!isRecord(settings)) throw new Misuse(`${path} must hold a JSON object, such as {"files": ["bridges"]}.`);
  const unknown = Object.keys(settings).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    throw new Misuse(`${path} has the unknown key ${JSON.stringify(unknown)}. ${didYouMean(unknown, KEYS)}`.trimEnd());
  }

  const refuse = (key: string, expected: string): never => {
    throw new Misuse(`"${key}" in ${path} must be ${expected}.`);
  };
  const listAt = (key: string, what: string, usual: string[]): string[] => {
    const list: unknown[] = [settings[key] ?? usual].flat();
    return list.every(isText) ? list : refuse(key, `${what}, or a list of them`);
  };
  const located = (file: string): string => (isAbsolute(file) ? file : join(dirname(path), file));
  const { tools, openapi = {} } = settings;
  const documents = isRecord(openapi) ? Object.entries(openapi) : [["", undefined] as const];
  return {
    files: listAt("files", "a path", ["."]).map(located),
    schema: listAt("schema", "a path", []).map(located),
    tools: tools === undefined ? undefined : isText(tools) ? located(tools) : refuse("tools", "the path of a module"),
    env: listAt("env", "a variable's name", []),
    openapi: Object.fromEntries(
      documents.map(([tool, file]) => [
        tool,
        isText(file) ? located(file) : refuse("openapi", 'like {"api": "api.yaml"}'),
      ]),
    ),
  };
}

function isText(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}
