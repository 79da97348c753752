/** What a `bridgewire.json` names, read as the other commands read it, and kept until it changes. */
import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { GraphQLSchema } from "graphql";
import type { Diagnostic } from "vscode-languageserver";
import { START } from "../../language/source.js";
import { DocumentPart } from "../../openapi/node.js";
import type { ToolMap } from "../../runtime/calls/tool.js";
import { messageOf } from "../../runtime/errors.js";
import { entryOf } from "../../support/collections.js";
import { toDiagnostic } from "../../tooling/lsp/diagnostics.js";
import { BridgeFile } from "../../tooling/lsp/file.js";
import { Project, type TiedApi } from "../../tooling/lsp/project.js";
import { Faults } from "../faults.js";
import { identityOf } from "../files/find.js";
import { readTextFile } from "../files/text-file.js";
import { findBridgeFiles } from "../inputs/document.js";
import { loadTools } from "../inputs/modules.js";
import { loadOpenApi } from "../inputs/openapi.js";
import { findSchemaFiles, isModule, loadSchema } from "../inputs/schema.js";
import { PROJECT_FILE, readProject, type ProjectSettings as Settings } from "../project.js";
import { stampOf } from "../serve/watch.js";
import { locatorFor } from "./pointers.js";

/** Something that was read from files: its value, or else why there is none. */
interface Reading<Value> {
  stamp: string;
  value?: Value;
  error?: unknown;
  /** For one that takes time. */
  done?: Promise<unknown>;
}

export class DiskProject {
  private readonly settingsPath: string;
  private settings?: Reading<Settings | undefined>;
  /** By identity. */
  private bridges = new Map<string, Reading<BridgeFile>>();
  private schema?: Reading<GraphQLSchema | undefined>;
  private tools?: Reading<ToolMap | undefined>;
  /** By path. */
  private documents = new Map<string, Reading<Omit<TiedApi, "placeOfTie">>>();
  /** By a document's path, the files that its `$ref`s have led to so far. */
  private readonly parts = new Map<string, Set<string>>();

  constructor(
    private readonly folder: string,
    private readonly mayRun: (module: string) => boolean,
  ) {
    this.settingsPath = join(folder, PROJECT_FILE);
  }

  /** `undefined` if nothing has changed. Otherwise it is fulfilled once the schema and the tools have loaded too. */
  reload(): Promise<unknown> | undefined {
    const before = this.readings();
    this.settings = reread(this.settings, [this.settingsPath], () => readProject(this.folder));
    const { files = [], schema = [], tools, openapi = {} } = this.settings.value ?? {};
    this.bridges = new Map(
      listed(files, findBridgeFiles).map((path) => {
        const identity = identityOf(path);
        const read = (): BridgeFile => new BridgeFile(uriOf(path), readTextFile(path).verbatim);
        return [identity, reread(this.bridges.get(identity), [path], read)];
      }),
    );

    this.documents = new Map([...new Set(Object.values(openapi))].map((path) => [path, this.readDocument(path)]));

    // A folder is searched only for SDL, so a module can only be one of the paths that are named.
    const schemaFiles = listed(schema, findSchemaFiles);
    this.schema = reread(this.schema, [...schemaFiles, ...schema.filter((path) => !existsSync(path))], (stamp) =>
      schema.length > 0 && schema.filter(isModule).every(this.mayRun) ? loadSchema(schema, stamp) : undefined,
    );
    this.tools = reread(this.tools, tools === undefined ? [] : [tools], (stamp) =>
      tools !== undefined && this.mayRun(tools) ? loadTools(tools, stamp) : undefined,
    );
    const after = this.readings();
    if (after.length === before.length && after.every((reading, at) => reading === before[at])) return undefined;
    return Promise.all([this.schema.done, this.tools.done]);
  }

  private readings(): Reading<unknown>[] {
    const all = [this.settings, this.schema, this.tools, ...this.documents.values(), ...this.bridges.values()];
    return all.filter((reading) => reading !== undefined);
  }

  private readDocument(path: string): Reading<Omit<TiedApi, "placeOfTie">> {
    const parts = entryOf(this.parts, path, () => new Set([path]));
    return reread(this.documents.get(path), [...parts], () => {
      const api = loadOpenApi(path, (part) => parts.add(part));
      return { api, name: path, placeOf: locatorFor(path) };
    });
  }

  /** A file that has not been saved yet counts if it is in one of the folders. */
  lists(path: string): boolean {
    if (this.bridges.has(identityOf(path))) return true;
    const isWithin = (place: string): boolean => path === place || path.startsWith(join(place, sep));
    return !existsSync(path) && (this.settings?.value?.files.some(isWithin) ?? false);
  }

  /** `open` has the editor's text of files, by identity. */
  withEdits(open: ReadonlyMap<string, BridgeFile>): Project {
    const saved = [...this.bridges].map(([identity, { value }]) => [identity, value] as const);
    const apis = Object.entries(this.settings?.value?.openapi ?? {}).flatMap(([tool, path]): [string, TiedApi][] => {
      const document = this.documents.get(path)?.value;
      const pointer = new DocumentPart({}).at("openapi").at(tool).pointer;
      return document ? [[tool, { ...document, placeOfTie: () => locatorFor(this.settingsPath)(pointer) }]] : [];
    });
    return new Project({
      apis: new Map(apis),
      files: [...new Map([...saved, ...open]).values()].filter((file) => file !== undefined),
      schema: this.schema?.value,
      tools: this.tools?.value,
      // A schema that a module builds from a string has a source too, but no file.
      uriOf: (name) => (existsSync(name) ? uriOf(name) : undefined),
    });
  }

  /** A failure with no place of its own, such as a missing file, is put at the top of `bridgewire.json`. */
  faults(): { uri: string; diagnostic: Diagnostic }[] {
    return this.readings().flatMap((reading) => {
      if (!("error" in reading)) return [];
      const { error } = reading;
      const unplaced = { severity: "error", code: "invalid-project", message: messageOf(error), loc: START } as const;
      const faults = error instanceof Faults ? error.faults : [{ ...unplaced, filename: this.settingsPath }];
      return faults.map((fault) => ({ uri: uriOf(fault.filename!), diagnostic: toDiagnostic(fault) }));
    });
  }
}

/** `earlier` itself, if none of the files has changed since. */
function reread<Value>(
  earlier: Reading<Value> | undefined,
  paths: string[],
  read: (stamp: string) => Value | Promise<Value>,
): Reading<Value> {
  const stamp = JSON.stringify(paths.map(stampIfThere));
  if (earlier?.stamp === stamp) return earlier;
  const reading: Reading<Value> = { stamp };
  const succeed = (value: Value): void => void (reading.value = value);
  const fail = (error: unknown): void => void (reading.error = error);
  try {
    const result = read(stamp);
    if (result instanceof Promise) reading.done = result.then(succeed, fail);
    else succeed(result);
  } catch (error) {
    fail(error);
  }
  return reading;
}

function stampIfThere(path: string): unknown {
  try {
    return stampOf(path);
  } catch {
    return path;
  }
}

/** The files that can be found. A folder that is still empty or missing has none. */
function listed(paths: string[], find: (paths: string[]) => string[]): string[] {
  return paths.flatMap((path) => {
    try {
      return find([path]);
    } catch {
      return [];
    }
  });
}

function uriOf(path: string): string {
  return pathToFileURL(path).href;
}
