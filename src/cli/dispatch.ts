/** From the words on a command line to the command that they name. */
import { readFileSync } from "node:fs";
import { didYouMean } from "../support/did-you-mean.js";
import { FILES_HELP, helpFor, parseArguments, type Command } from "./command.js";
import { describeFailure } from "./faults.js";
import { CommandFailure, Misuse, Status } from "./status.js";
import { columns, print, say } from "./terminal.js";

/** Each is loaded on demand, so that `fmt` doesn't wait for `graphql`. */
const COMMANDS = new Map<string, [summary: string, load: () => Promise<{ command: Command }>]>([
  ["serve", ["Serve the bridges as a GraphQL API", () => import("./commands/serve.js")]],
  ["check", ["Find mistakes in the wiring", () => import("./commands/check.js")]],
  ["run", ["Run one bridge or a query, and print the data", () => import("./commands/run.js")]],
  ["import", ["Write a gateway from an OpenAPI document", () => import("./commands/import.js")]],
  ["fmt", ["Format .bridge files in place", () => import("./commands/fmt.js")]],
  ["graph", ["Print the wiring as a Mermaid diagram", () => import("./commands/graph.js")]],
  ["export", ["Write the API's contract, or check for breaking changes", () => import("./commands/export.js")]],
  ["compile", ["Print one bridge as a JavaScript module", () => import("./commands/compile.js")]],
  ["parse", ["Print the document as JSON, for bridgewire/runtime", () => import("./commands/parse.js")]],
  ["lsp", ["Run the language server, for an editor", () => import("./commands/lsp.js")]],
  ["migrate", ["Rewrite classic files as version 1.5", () => import("./commands/migrate.js")]],
]);

const OVERVIEW = `Put REST APIs behind GraphQL with .bridge files.

Usage: bridgewire COMMAND FILES [options]

${FILES_HELP}

Commands:
${columns([...COMMANDS].map(([name, [summary]]) => [name, summary]))}

Options:
  -h, --help     Show this help. After a command, show its options and examples
  -v, --version  Show the version

Examples:
  bridgewire serve bridges --schema schema.graphql --watch
  bridgewire check bridges --schema schema.graphql
  bridgewire run bridges Query.user --input '{"id": 7}'

Exit status: 0 for success, 1 for findings or a failure, 2 for misuse.`;

/** It never rejects: a failure is printed, and shows in the status. */
export function dispatch(args: string[]): Promise<Status> {
  return main(args).catch(reported);
}

async function main([name, ...args]: string[]): Promise<Status> {
  if (name === undefined) {
    say(OVERVIEW);
    return Status.misuse;
  }
  if (name === "--version" || name === "-v") return printed(version());
  if (name === "--help" || name === "-h" || name === "help") {
    return args[0] === undefined ? printed(OVERVIEW) : main([args[0], "--help"]);
  }

  const entry = COMMANDS.get(name);
  if (!entry) {
    const hint = didYouMean(name, [...COMMANDS.keys(), "--help", "--version"]);
    throw new Misuse(`Unknown command "${name}". ${hint || 'Run "bridgewire --help" for a list.'}`);
  }
  const { command } = await entry[1]();
  const parsed = parseArguments(name, command, args);
  return parsed === "help"
    ? printed(helpFor(name, command))
    : command.run(parsed.operands, parsed.values, parsed.project);
}

function printed(text: string): Status {
  print(text);
  return Status.ok;
}

function version(): string {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

function reported(error: unknown): Status {
  say(describeFailure(error));
  return error instanceof CommandFailure ? error.status : Status.findings;
}
