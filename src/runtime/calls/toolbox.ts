import { versionParts } from "../../language/document.js";
import type { ToolName } from "../../plan/plan.js";
import { boundedEntryOf } from "../../support/collections.js";
import { internalized } from "../../support/keys.js";
import type { Tool, ToolMap } from "./tool.js";

export const STD_VERSION = "1.5.0";

/** Finds functions in the tools map, which is the caller's tools over `{ std }`. */
export class Toolbox {
  private readonly std: unknown;

  /** `version` is the document's header. */
  constructor(
    private readonly tools: ToolMap,
    std: unknown,
    version: string | undefined,
  ) {
    this.std = version === "1.5" || isServed(version) ? (tools.std ?? std) : newerStd(tools, version!);
  }

  /** Whether a function outranks a block of that name. One that needs `std.` put before it doesn't. */
  has(name: Omit<ToolName, "index">): boolean {
    return this.findAsWritten(name) !== undefined;
  }

  find(tool: Omit<ToolName, "index">): Tool | undefined {
    return this.findAsWritten(tool) ?? this.search(`std.${tool.name}`);
  }

  private findAsWritten({ name, tag, nestedFirst }: Omit<ToolName, "index">): Tool | undefined {
    return (tag === undefined ? undefined : this.findTagged(name, tag)) ?? this.search(name, this.tools, nestedFirst);
  }

  /** The tag may stand on the whole name or on any namespace in it. */
  findTagged(name: string, tag: string): Tool | undefined {
    for (let end = name.length; end > 0; end = name.lastIndexOf(".", end - 1)) {
      const found = this.search(`${name.slice(0, end)}@${tag}${name.slice(end)}`);
      if (found) return found;
    }
    return undefined;
  }

  /** Tries the name as one key, then each way to split it at its dots, the most nested first. */
  private search(name: string, holder: unknown = this.tools, nestedFirst = false): Tool | undefined {
    const isTop = holder === this.tools;
    const flat = asTool(member(holder, name));
    if (flat && isTop && !nestedFirst) return flat;
    // A user's "std.json" must go on winning when the library gains a `json`, so the library is the last resort.
    let builtin: Tool | undefined;
    for (const { key, rest } of splitsOf(name)) {
      const namespace = isTop && key === "std" ? this.std : member(holder, key);
      const found = namespace === undefined ? undefined : this.search(rest, namespace);
      if (found && isTop && key === "std" && this.tools.std === undefined) builtin = found;
      else if (found) return found;
    }
    return flat ?? builtin;
  }
}

interface Split {
  key: string;
  rest: string;
}

/** Each request looks its tools up, and a piece of text that is new is slow to use as a key. */
const splits = new Map<string, Split[]>();
const MOST_NAMES = 10_000;

function splitsOf(name: string): Split[] {
  return splits.get(name) ?? boundedEntryOf(splits, name, MOST_NAMES, () => split(name));
}

function split(name: string): Split[] {
  const found: Split[] = [];
  for (let dot = name.indexOf("."); dot > 0; dot = name.indexOf(".", dot + 1)) {
    found.push({ key: internalized(name.slice(0, dot)), rest: internalized(name.slice(dot + 1)) });
  }
  return found;
}

function asTool(value: unknown): Tool | undefined {
  return typeof value === "function" ? (value as Tool) : undefined;
}

/** A namespace may be a class instance, but what all objects or functions inherit is not a tool. */
function member(holder: unknown, key: string): unknown {
  if (holder === null || (typeof holder !== "object" && typeof holder !== "function")) return undefined;
  if (key === "__proto__" || key === "constructor" || key === "prototype") return undefined;
  if (!Object.hasOwn(holder, key) && key in (typeof holder === "function" ? Function : Object).prototype)
    return undefined;
  return (holder as Record<string, unknown>)[key];
}

function isServed(version: string | undefined): boolean {
  return version === undefined || satisfies(STD_VERSION, version);
}

/** Whether a library has the major version that is wanted, and at least the minor. */
export function satisfies(library: string, wanted: string): boolean {
  const [major, minor] = versionParts(library);
  const [wantedMajor, wantedMinor] = versionParts(wanted);
  return major === wantedMajor && minor >= wantedMinor;
}

function newerStd(tools: ToolMap, version: string): unknown {
  const key = Object.keys(tools).find((name) => name.startsWith("std@") && satisfies(name.slice(4), version));
  if (key) return tools[key];
  const wanted = versionParts(version).slice(0, 2).join(".");
  throw new Error(
    `Bridge version ${version} requires standard library ≥ ${wanted}, but this one is ${STD_VERSION}. ` +
      `Update bridgewire, or pass a "std@${wanted}" namespace in tools.`,
  );
}
