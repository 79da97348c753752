import type { Key } from "../ast.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { Problem, quote } from "../problem.js";
import type { Scanner } from "./scanner.js";
import type { Body, Path, Source, Wire } from "./syntax.js";
import { atLiteral, parseLiteral, parseValue } from "./values.js";

const PATH = /[^\s:=<|?]+/y;
const FIRST_KEY = /[^\s.:=<|?[]+/y;

/** An index in a target makes a list that long, which a tool may go on to send. */
const MAX_TARGET_INDEX = 9999;

/** wire = path "=" value | path arrow source { "||" source } [ "||" literal ] [ "??" ( source | literal ) ] */
export function parseBridgeWire(scanner: Scanner, bridge: Body): Wire {
  return parseWire(scanner, false, () => {
    const forced = scanner.skip("<-!");
    if (!forced) scanner.skip("<-");
    refuseLiteral(scanner, bridge);
    const sides: Partial<Wire> = { forced };
    const sources = [parseSource(scanner, bridge)];
    while (!sides.ifNullish && scanner.skip("||")) {
      if (atLiteral(scanner)) sides.ifNullish = parseLiteral(scanner);
      else sources.push(parseSource(scanner, bridge));
    }
    if (scanner.skip("??")) sides.ifFailed = atLiteral(scanner) ? parseLiteral(scanner) : parseSource(scanner, bridge);
    if (scanner.atLineEnd()) return { ...sides, sources };
    throw scanner.unexpected('the end of the line. A wire has its sources, then one "||" literal, then one "??"');
  });
}

/** In a tool block: path "=" value | path "<-" path */
export function parseToolWire(scanner: Scanner, tool: Body): Wire {
  return parseWire(scanner, false, () => {
    if (scanner.text.startsWith("<-!", scanner.at)) throw scanner.unexpected('"<-": only a bridge can force a call');
    scanner.skip("<-");
    refuseLiteral(scanner, tool);
    return lonePath(scanner, false, "A tool block");
  });
}

/** element = "." path "<-" "." path */
export function parseElement(scanner: Scanner): Wire {
  const wire = parseWire(scanner, true, () => {
    scanner.skip("<-");
    return lonePath(scanner, true, "An element line");
  });
  if (!wire.constant) return wire;
  const hint = 'Set it for every element with a wire below the list, as in "rows.unit = kg".';
  throw new Problem(`The constant ${quote(wire.constant.written)} in an element line`, wire.constant.loc, hint);
}

function parseWire(scanner: Scanner, isRelative: boolean, parseRest: () => Partial<Wire>): Wire {
  const { at: start, indent } = scanner;
  const target = parseTarget(scanner, isRelative);
  const rest = scanner.skip("=") ? { constant: parseValue(scanner) } : parseRest();
  return { target, sources: [], forced: false, elements: [], indent, ...rest, loc: scanner.locFrom(start) };
}

function lonePath(scanner: Scanner, isRelative: boolean, where: string): Partial<Wire> {
  const path = parsePath(scanner, isRelative);
  if (!scanner.atLineEnd()) throw scanner.unexpected(`the end of the line. ${where} takes no pipe and no fallback`);
  return { sources: [{ kind: "source", stages: [], path, loc: path.loc }] };
}

/** A handle may look like a literal, as `2fa` does. */
function refuseLiteral(scanner: Scanner, { handles }: Body): void {
  if (handles.has(scanner.peek(FIRST_KEY))) return;
  if (atLiteral(scanner)) throw scanner.unexpected('a source after the arrow. A constant takes "="');
}

/** source = { ID [ "." path ] ":" } path */
function parseSource(scanner: Scanner, bridge: Body): Source {
  const start = scanner.at;
  const stages: Path[] = [];
  let path = parsePath(scanner, false);
  while (scanner.skip(":")) {
    if (stages.push(checkTarget(path)) >= MAX_NESTING) throw new Problem(TOO_DEEP, path.loc);
    refuseLiteral(scanner, bridge);
    path = parsePath(scanner, false);
  }
  return { kind: "source", stages, path, loc: scanner.locFrom(start) };
}

function parseTarget(scanner: Scanner, isRelative: boolean): Path {
  return checkTarget(parsePath(scanner, isRelative));
}

function checkTarget(path: Path): Path {
  if (path.keys.length > MAX_NESTING) throw new Problem(TOO_DEEP, path.loc);
  const index = path.keys.find((key) => typeof key === "number" && key > MAX_TARGET_INDEX);
  if (index === undefined) return path;
  throw new Problem(`Index [${index}] in a target`, path.loc, `The limit is ${MAX_TARGET_INDEX}.`);
}

/** path = step { "." step } */
export function parsePath(scanner: Scanner, isRelative: boolean): Path {
  const start = scanner.at;
  const written = scanner.atLineEnd() ? "" : scanner.peek(PATH);
  const steps = written.split(".");
  const hasDot = isRelative && steps.shift() === "";
  const keys = steps.flatMap((step, position) => keysOf(step, isRelative || position > 0));
  if (hasDot !== isRelative || keys.length === 0 || steps.includes("")) {
    throw scanner.unexpected(isRelative ? 'a path in the element, as in ".name"' : 'a path, as in "user.name"');
  }
  scanner.take(written.length);
  return { kind: "path", keys, isList: written.endsWith("[]"), loc: scanner.locFrom(start) };
}

/** step = KEY { "[" digits "]" | "[]" } */
function keysOf(step: string, followsDot: boolean): Key[] {
  const indexes: Key[] = [];
  let end = step.length;
  while (step[end - 1] === "]") {
    const open = step.lastIndexOf("[", end - 1);
    const digits = step.slice(open + 1, end - 1);
    if (open < 0 || !/^\d{0,15}$/.test(digits)) break;
    if (digits) indexes.push(Number(digits));
    end = open;
  }
  const key = step.slice(0, end);
  // `007` stays a key: as an index it would read another one.
  if (key) indexes.push(followsDot && /^(?:0|[1-9]\d{0,14})$/.test(key) ? Number(key) : key);
  return indexes.reverse();
}
