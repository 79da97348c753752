/** What to tell someone who uses a name that nothing declares. `with x` always parses, but is right only for a tool. */
import { didYouMean } from "../../support/did-you-mean.js";
import type { BuiltInSource, Instruction } from "../ast.js";
import type { ImpliedNames } from "./implied-names.js";
import { builtInSource } from "./keywords.js";
import type { Names } from "./names.js";
import { quote } from "../problem.js";

/** A block may declare a million names, and each unknown one is compared with these. */
const MOST_COMPARED = 1000;

const USUAL_HANDLES = new Map<string, BuiltInSource>([
  ["i", "input"],
  ["in", "input"],
  ["args", "input"],
  ["o", "output"],
  ["out", "output"],
  ["ctx", "context"],
  ["c", "const"],
]);

const FOREIGN_LITERALS = new Map([
  ["undefined", "null"],
  ["none", "null"],
  ["nil", "null"],
  ["null", "null"],
  ["true", "true"],
  ["false", "false"],
]);

export interface Use {
  role: "source" | "target" | "call";
  /** The keys written after the name. */
  path: readonly (string | number)[];
}

interface Surroundings {
  names: Names;
  block: Instruction;
  file: readonly Instruction[];
  /** Absent in the classic dialect, which has no calls either. */
  implied: ImpliedNames | undefined;
}

export function adviceOnUnknown(name: string, use: Use, { names, block, file, implied }: Surroundings): string {
  if (names.source(name)) return "An alias or an element cannot be wired or piped through; only a handle can.";
  const hyphen = name.indexOf("-");
  if (hyphen > 0 && names.source(name.slice(0, hyphen)) && /^\d+$/.test(name.slice(hyphen + 1))) {
    return 'To subtract, put a space before the "-".';
  }
  const offered = implied?.offered(names) ?? [];
  const visible = names.visible().slice(0, MOST_COMPARED);
  const handleOf = (declared: string): string | undefined =>
    visible.find((handle) => names.handle(handle)?.name === declared);
  /** How to write `key` of a built-in source, with the line that declares it if it needs one. */
  const member = (source: BuiltInSource, key: string): string => {
    const handle = handleOf(source) ?? offered.find((other) => other === source);
    return handle ? quote(`${handle}.${key}`) : `${quote(`${source}.${key}`)}, after "with ${source}"`;
  };
  const renamed = handleOf(name);
  if (renamed) return `It is declared as ${quote(renamed)}.`;

  const written = [name, ...use.path].join(".");
  const kind = file.find((other) => "name" in other && other.name === name)?.kind;
  if (kind === "const" && use.role === "source") return `Read a const as ${member("const", name)}.`;
  const canBeCalled = implied && use.role === "source";
  if (kind === "tool" || kind === "define") {
    return declareAs(name, name, canBeCalled ? `call it: ${quote(`${name}()`)}` : undefined);
  }

  const source = builtInSource(name) ?? USUAL_HANDLES.get(name);
  if (source && use.role !== "call" && (use.role === "target") === (source === "output")) {
    if (block.kind === "tool" && source === "output") return "A target in a tool block starts with a dot.";
    if (block.kind === "tool" && source === "input") return "A tool block has no input. Move the wire to the bridge.";
    const handle = handleOf(source);
    if (handle) return `The ${source} is declared as ${quote(handle)}.`;
    return declareAs(source, name, offered.includes(source) ? `write ${quote(source)}` : undefined);
  }
  if (name === "parent") return declareAs(name, name);
  if (name === "std" && use.path.length > 0 && implied) return `Call it, as in ${quote(`${written}(value)`)}.`;
  if (name === "std" && use.path.length > 0) return `Declare it with ${quote(`with ${written} as t`)}, and write "t".`;
  if (name === "process" && use.path[0] === "env") {
    return `Put it in the context, and read it as ${member("context", String(use.path[1] ?? "env"))}.`;
  }

  const isBare = use.path.length === 0;
  const literal = isBare && use.role === "source" && FOREIGN_LITERALS.get(name.toLowerCase());
  if (literal) return `Write "${literal}".`;
  if (name === "await") return 'Remove "await": a wire waits for what it reads.';
  // "id" is one letter from "i", but is hardly a slip for it. Nor can the output be read, or the input be wired.
  const fits = (candidate: string): boolean => {
    const declared = offered.includes(candidate) ? candidate : (names.handle(candidate)?.source ?? "tool");
    if (declared === "tool") return true;
    if (use.role === "call" || (candidate.length === 1 && (isBare || name.length === 1))) return false;
    return (use.role === "target") === (declared === "output");
  };
  const suggestion = didYouMean(name, [...visible, ...offered].filter(fits));
  if (suggestion) return suggestion;

  const asTool = `If it is a tool, declare it with ${quote(`with ${name}`)}.`;
  if (use.role === "target" && (block.kind === "tool" || names.isInMapping())) {
    return `To set a field here, start with a dot: ${quote(`.${written}`)}. ${asTool}`;
  }
  if (use.role === "target" && isBare) return `A field of the output is ${member("output", name)}. ${asTool}`;
  if (use.role === "source" && isBare && block.kind !== "tool") {
    return `An argument is ${member("input", name)}, and text takes quotes. ${asTool}`;
  }
  return declareAs(name, name);
}

/** `value` is what stands before the dot of `value.method()`. */
export function adviceOnMethod(method: string, value: string): string {
  if (method === "map") return `Map a list with ${quote(`${value}[] as item => item.name`)}.`;
  return `Values have no methods. Give the value to a tool, as in ${quote(`str.trim(${value})`)}.`;
}

/** The `with` line that some advice tells to add, if that line alone is the cure. */
export function declarationIn(advice: string): string | undefined {
  return /[Dd]eclare it with "(with [^"]+)"(?!, and)/.exec(advice)?.[1];
}

function declareAs(name: string, handle: string, otherwise?: string): string {
  const line = quote(name === handle ? `with ${name}` : `with ${name} as ${handle}`);
  return `Declare it with ${line}${otherwise ? `, or ${otherwise}` : ""}.`;
}
