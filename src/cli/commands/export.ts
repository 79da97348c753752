import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { parse } from "graphql";
import { asContract, compareApis, type ExportedApi } from "../../tooling/contract/compare.js";
import { describeContract, sortedSdl } from "../../tooling/contract/describe.js";
import { toMarkdown } from "../../tooling/contract/markdown.js";
import { defineCommand } from "../command.js";
import { identityOf } from "../files/find.js";
import { readTextFile, writeAtomically } from "../files/text-file.js";
import { loadDocument } from "../inputs/document.js";
import { loadTools, TOOLS_OPTION } from "../inputs/modules.js";
import { findSchemaFiles, loadSchema, parseGraphQL, SCHEMA_OPTION } from "../inputs/schema.js";
import { readJson } from "../inputs/values.js";
import { causeOf, CommandFailure, Misuse, Status } from "../status.js";
import { counted, say, show } from "../terminal.js";

const SDL_FILE = "schema.graphql";
const JSON_FILE = "contract.json";
const PAGE_FILE = "contract.md";

export const command = defineCommand({
  description: `Write the API's contract: ${SDL_FILE}, ${JSON_FILE} and ${PAGE_FILE}. The same input gives the same bytes.`,
  usage: ["FILES --schema PATH --out DIR [options]"],
  options: {
    schema: { ...SCHEMA_OPTION, required: true },
    out: { value: "DIR", help: "The folder that holds the contract", required: true },
    tools: TOOLS_OPTION,
    check: { help: "Write nothing: list what differs from DIR, and exit with status 1 on a breaking change" },
  },
  examples: [
    "bridges --schema schema.graphql --out contract",
    "bridges --schema schema.graphql --out contract --check",
  ],

  async run(paths, { out, check, ...options }) {
    const sdlPath = join(out, SDL_FILE);
    if (findSchemaFiles(options.schema).some((path) => identityOf(path) === identityOf(sdlPath))) {
      throw new Misuse(`--schema includes ${sdlPath}, which is where the contract goes. Choose another --out.`);
    }
    const document = loadDocument(paths);
    const sdl = sortedSdl(await loadSchema(options.schema));
    const contract = describeContract(sdl, document, await loadTools(options.tools));
    const files = new Map([
      [sdlPath, sdl],
      [join(out, JSON_FILE), `${JSON.stringify(contract, null, 2)}\n`],
      [join(out, PAGE_FILE), toMarkdown(contract)],
    ]);
    return check ? compare(out, files, { sdl: parse(sdl), contract }) : write(out, files);
  },
});

function write(folder: string, files: Map<string, string>): Status {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new CommandFailure(`Cannot create ${folder}: ${causeOf(error)}.`);
  }
  for (const [path, content] of files) writeAtomically(path, content);
  say(`Wrote ${[...files.keys()].join(", ")}.`);
  return Status.ok;
}

function compare(folder: string, files: Map<string, string>, current: ExportedApi): Status {
  const changes = compareApis(readStored(folder), current);
  for (const { severity, description } of changes) show(`${severity}: ${description}`);
  const stale = [...files].filter(([path, content]) => !existsSync(path) || readTextFile(path).verbatim !== content);
  for (const [path] of stale) show(`changed: ${path} is out of date.`);

  const breaking = changes.filter(({ severity }) => severity === "breaking").length;
  const verdict = breaking > 0 ? counted(breaking, "breaking change") : "No breaking changes";
  say(
    `${verdict}. ${stale.length > 0 ? "Export again without --check to update the contract." : "The contract is up to date."}`,
  );
  return breaking > 0 ? Status.findings : Status.ok;
}

function readStored(folder: string): ExportedApi {
  const path = join(folder, JSON_FILE);
  if (!existsSync(path))
    throw new Misuse(`There is no contract to compare with: ${path} is missing. Export one without --check.`);
  const contract = asContract(readJson(readTextFile(path)), path);
  return { contract, sdl: parseGraphQL(readTextFile(join(folder, SDL_FILE))) };
}
