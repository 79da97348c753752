import { existsSync, lstatSync, readdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isHardKeyword, isSoftKeyword } from "../../language/syntax/keywords.js";
import type { Operation } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { didYouMean } from "../../support/did-you-mean.js";
import { operationCandidates } from "../../tooling/import/fields.js";
import { camelCase } from "../../tooling/import/names.js";
import { importApi, SCHEMA_FILE, type Imported } from "../../tooling/import/project.js";
import { wrapped } from "../../tooling/import/wiring-text.js";
import { defineCommand, listOf } from "../command.js";
import { writeAllOrNone } from "../files/folder.js";
import { loadOpenApi, readingOpenApi } from "../inputs/openapi.js";
import { PROJECT_FILE } from "../project.js";
import { CommandFailure, Misuse, Status } from "../status.js";
import { columns, counted, show, showProgress } from "../terminal.js";

/** The wiring needs these names for other things. */
const TAKEN =
  /^(?:std|parent|rename|obj|arr|str|num|json|base64|xml|date|file|relay|rest|httpCall|audit|item|entry|constructor|prototype)$/;

export const command = defineCommand({
  description: "Write a gateway for the API that a Swagger 2.0 or OpenAPI 3 document describes, in JSON or YAML.",
  usage: ["openapi FILE --out DIR [options]"],
  takesNoFiles: true,
  options: {
    out: { value: "DIR", help: "The folder for the schema, the wiring and bridgewire.json", required: true },
    name: { value: "NAME", help: "A prefix for variables, types and fields, so that APIs can share a gateway" },
    include: { value: "WHICH", help: "Only this tag, /path or operation; * matches any text", multiple: true },
    exclude: { value: "WHICH", help: "All but this tag, /path or operation", multiple: true },
    force: { help: "Overwrite files that are in the folder already" },
  },
  examples: ["openapi petstore.yaml --out gateway", "openapi shop.json --out shop --name shop --include /orders"],

  run([format, path, ...rest], { out, force, ...options }) {
    if (format !== "openapi" || path === undefined || rest.length > 0) {
      throw new Misuse("Name the format and one document: bridgewire import openapi FILE --out DIR");
    }
    const name = options.name === undefined ? undefined : checkedName(options.name);
    let imported: Imported;
    try {
      showProgress(`Reading ${path}`);
      const api = loadOpenApi(path);
      const operations = chosen(api.operations, options.include, options.exclude);
      showProgress(`Importing ${counted(operations.length, "operation")}`);
      imported = readingOpenApi(path, () => importApi(api, operations, name));
    } finally {
      showProgress(undefined);
    }
    if (imported.files.size === 0)
      throw new CommandFailure([`${path} has no operation to import.`, ...leftOutOf(imported)].join("\n"));

    const files = new Map([...imported.files, [PROJECT_FILE, settingsOf(imported, relative(out, path))]]);
    const existing =
      force || !existsSync(join(out, ".", sep))
        ? []
        : [...files.keys()].filter((file) => lstatSync(join(out, file), { throwIfNoEntry: false }));
    if (existing.length > 0) {
      throw new CommandFailure(
        `${out} already has ${wrapped(existing, "  ")}.\nAdd --force to overwrite, or choose another --out.`,
      );
    }
    writeAllOrNone(out, files);
    const others = readdirSync(out).filter((file) => file.endsWith(".bridge") && !files.has(file));
    show(summaryOf(imported, out, files.size, others));
    return Status.ok;
  },
});

function checkedName(given: string): string {
  const name = camelCase(given);
  if (!/^[a-z][\w-]{0,39}$/i.test(given)) {
    throw new Misuse(`--name must be a short word of letters and digits, such as "shop", but is "${given}".`);
  }
  if (TAKEN.test(name) || isHardKeyword(name) || isSoftKeyword(name)) {
    throw new Misuse(`--name can't be "${given}", which has a meaning in wiring. Try "${name}Api".`);
  }
  return name;
}

function chosen(operations: Operation[], include: string[], exclude: string[]): Operation[] {
  const namesOf = (one: Operation): string[] => [
    ...one.tags,
    one.path,
    `${one.method.toUpperCase()} ${one.path}`,
    ...(one.id === undefined ? [] : [one.id]),
    operationCandidates(one)[0]!,
  ];
  const matching = (option: string, values: string[]): Set<Operation> => {
    // A tag may have a comma in it.
    const patterns = values.flatMap((value) =>
      operations.some(({ tags }) => tags.includes(value)) ? value : listOf([value]),
    );
    const matches = patterns.flatMap((pattern) => {
      const source = pattern
        .replace(/(?<=.)\/$/, "")
        .replace(/[^\w*]/g, "\\$&")
        .replace(/\*+/g, ".*");
      const expression = new RegExp(`^${source}${pattern.startsWith("/") ? "(?:/.*)?" : "/?"}$`, "i");
      const found = operations.filter((operation) => namesOf(operation).some((name) => expression.test(name)));
      if (found.length > 0) return found;
      const hint = didYouMean(pattern, [...new Set(operations.flatMap(namesOf))]);
      throw new Misuse(`${option} ${pattern} matches no tag, path or operation. ${hint}`.trimEnd());
    });
    return new Set(matches);
  };
  const [included, excluded] = [matching("--include", include), matching("--exclude", exclude)];
  return operations.filter(
    (operation) => (include.length === 0 || included.has(operation)) && !excluded.has(operation),
  );
}

function settingsOf({ variables, toolNames }: Imported, document: string): string {
  const openapi = Object.fromEntries(toolNames.map((tool) => [tool, document.replaceAll(sep, "/")]));
  const settings = { files: ["."], schema: SCHEMA_FILE, env: variables.map(({ name }) => name), openapi };
  return `${JSON.stringify(settings, null, 2)}\n`;
}

/** A line break in a document's text must not pass for a line of the summary. */
const inLine = (text: string): string => text.replace(/\s+/g, " ");

function leftOutOf({ leftOut }: Imported): string[] {
  return leftOut.length === 0
    ? []
    : [`Left out:\n${leftOut.map(({ label, reason }) => `  ${inLine(`${label}: ${reason}`)}.`).join("\n")}`];
}

function summaryOf(imported: Imported, out: string, fileCount: number, otherFiles: string[]): string {
  const { queries, mutations, types, untyped, variables } = imported;
  const byReason = new Map<string, string[]>();
  for (const { label, reason } of untyped) entryOf(byReason, reason, () => []).push(label);
  const counts = `${queries} ${queries === 1 ? "query" : "queries"}, ${counted(mutations, "mutation")} and ${counted(types, "type")}`;
  const folder = /^[\w./-]+$/.test(out) ? out : `'${out.replaceAll("'", "'\\''")}'`;
  const required = variables.filter(({ isRequired }) => isRequired).map(({ name }) => `${name}=URL `);
  return [
    ...[...byReason].map(([reason, labels]) => `JSON, since ${inLine(reason)}:\n  ${wrapped(labels, "  ")}`),
    ...leftOutOf(imported),
    `Wrote ${counts} to ${counted(fileCount, "file")} in ${out}.`,
    ...(otherFiles.length > 0
      ? [`The gateway will also read these files, which were there before:\n  ${wrapped(otherFiles, "  ")}`]
      : []),
    `The gateway reads these variables. A credential that is unset is not sent.\n${columns(variables.map(({ name, purpose }) => [name, inLine(purpose)]))}`,
    `Next:\n  ${relative(".", out) === "" ? "" : `cd ${folder} && `}${required.join("")}npx bridgewire serve`,
  ].join("\n\n");
}
