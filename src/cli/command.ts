/** A command declares its options once; its parsing, its types and its help all follow from that. */
import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { didYouMean } from "../support/did-you-mean.js";
import { PROJECT_FILE, readProject, type ProjectSettings } from "./project.js";
import { Misuse, type Status } from "./status.js";
import { columns } from "./terminal.js";

export interface Option {
  /** What the help calls its value. An option without one is a switch. */
  value?: string;
  help: string;
  multiple?: true;
  required?: true;
}

type Options = Record<string, Option>;

type ValueOf<Declared> = Declared extends { multiple: true }
  ? string[]
  : Declared extends { value: string }
    ? string | (Declared extends { required: true } ? never : undefined)
    : boolean;

export type OptionValues<Declared extends Options> = { [Name in keyof Declared]: ValueOf<Declared[Name]> };

export interface Command<Declared extends Options = Options> {
  description: string;
  /** Each way to call it, less `bridgewire NAME`. */
  usage: string[];
  options: Declared;
  examples: string[];
  /** Its operands, if it has any, are not `.bridge` files. */
  takesNoFiles?: true;
  /** Unless it takes no files, there is at least one operand. `project` is given if the files came from one. */
  run(operands: string[], values: OptionValues<Declared>, project?: ProjectSettings): Status | Promise<Status>;
}

export function defineCommand<const Declared extends Options>(command: Command<Declared>): Command {
  return command;
}

export function parseArguments(
  name: string,
  { options, usage, takesNoFiles }: Command,
  args: string[],
): "help" | { operands: string[]; values: OptionValues<Options>; project?: ProjectSettings } {
  const declared = new Map(Object.entries(options));
  const types = [...declared].map(([key, { value }]) => [key, { type: value ? "string" : "boolean" }] as const);
  // Not strict, since its messages are written for the authors of programs.
  const { tokens, positionals } = parseArgs({ args, options: Object.fromEntries(types), strict: false, tokens: true });
  const given = tokens.filter((token) => token.kind === "option");
  if (given.some(({ rawName }) => rawName === "--help" || rawName === "-h")) return "help";

  const misuse = (problem: string): Misuse =>
    new Misuse(`${problem}\n${usageOf(name, usage)}\nRun "bridgewire ${name} --help" for options and examples.`);
  for (const { name: key, rawName, value, inlineValue } of given) {
    const option = declared.get(key);
    if (!option) {
      const names = [...declared.keys(), "help"].map((known) => `--${known}`);
      throw misuse(`Unknown option ${rawName}. ${didYouMean(rawName, names)}`.trimEnd());
    }
    if (!option.value && value !== undefined) throw misuse(`${rawName} takes no value.`);
    if (option.value && (!value || (!inlineValue && value.startsWith("--")))) {
      throw misuse(`${rawName} needs a value: ${rawName} ${option.value}.`);
    }
  }
  const project = !takesNoFiles && namesNoFile(positionals, usage) ? readProject() : undefined;
  if (positionals.length === 0 && !takesNoFiles && !project) {
    throw misuse(`Name at least one .bridge file or folder. Or run this where there is a ${PROJECT_FILE}.`);
  }

  const values = [...declared].map(([key, { value, multiple, required }]) => {
    const flags = given.filter((token) => token.name === key).map((token) => token.value);
    const all = flags.length > 0 || !project ? flags : settingOf(project, key);
    if (required && all.length === 0) throw misuse(`--${key} is required.`);
    if (value && !multiple && all.length > 1) throw misuse(`--${key} may be given only once.`);
    return [key, multiple ? all : value ? all[0] : all.length > 0];
  });
  const operands = [...(project?.files ?? []), ...positionals];
  return { operands, values: Object.fromEntries(values) as OptionValues<Options>, project };
}

/** A lone `Query.user` is a bridge and not a file, for the commands that take one. */
function namesNoFile([first, ...rest]: string[], usage: string[]): boolean {
  const takesBridge = usage.some((line) => line.includes("Type.field"));
  return (
    first === undefined ||
    (takesBridge && rest.length === 0 && /^\w+\.(?!bridge$)\w+$/.test(first) && !existsSync(first))
  );
}

/** What the project gives for an option that has no flag. */
function settingOf({ schema, tools, env }: ProjectSettings, option: string): string[] {
  if (option === "env") return env.filter((name) => process.env[name] !== undefined);
  if (option === "tools") return tools === undefined ? [] : [tools];
  return option === "schema" ? schema : [];
}

export const FILES_HELP = `FILES are .bridge files, or folders to search for them. With none, ${PROJECT_FILE} says which.`;

export function helpFor(name: string, { description, usage, options, examples, takesNoFiles }: Command): string {
  const rows = Object.entries(options).map(([key, { value, help, multiple }]): [string, string] => [
    `--${key} ${value ?? ""}`.trimEnd(),
    multiple ? `${help} (may be repeated)` : help,
  ]);
  return [
    description,
    usageOf(name, usage),
    ...(takesNoFiles ? [] : [FILES_HELP]),
    `Options:\n${columns([...rows, ["-h, --help", "Show this help"]])}`,
    `Examples:\n${examples.map((example) => `  bridgewire ${name} ${example}`).join("\n")}`,
  ].join("\n\n");
}

function usageOf(name: string, usage: string[]): string {
  return `Usage: ${usage.map((line) => `bridgewire ${name} ${line}`).join("\n       ")}`;
}

/** The value of the option `name` as a number. */
export function wholeNumber(name: string, text: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  const number = Number(text);
  if (/^\d+$/.test(text) && number >= least && number <= most) return number;
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  throw new Misuse(`--${name} must be a whole number, ${range}, but is "${text}".`);
}

/** The items of an option that may be repeated, and may also list them with commas. */
export function listOf(values: string[]): string[] {
  return values.flatMap((value) => value.split(",").map((item) => item.trim())).filter(Boolean);
}
