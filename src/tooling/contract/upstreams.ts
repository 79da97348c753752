/**
 * Where a call goes. Of a URL only the origin is kept: user info, a query and even a path may hold a secret.
 * No other constant of the wiring is ever looked at, so none can reach the contract.
 */
import { reach } from "../../check/facts/graph.js";
import type { CallSlot, Expr, ObjectExpr, Template } from "../../plan/plan.js";
import { isRecord } from "../../support/keys.js";

/** A value that may stand at some path of an expression. */
interface Candidate {
  expr: Expr;
  keys: readonly string[];
}

/** Past this many steps a search gives up, as it must in wiring that has a cycle. */
const MOST_STEPS = 10_000;

const COMPUTED = "(computed)";

/** Each an origin, `context.KEY` or `(computed)`. None if the call has no URL. */
export function originsOf(call: CallSlot, isHttp: boolean): string[] {
  // An object that is passed whole may have any key, but only to an HTTP call is that likely to be a URL.
  const bases = valuesAt(call.value, ["baseUrl"]).filter(
    ({ expr, keys }) => isHttp || expr.kind === "literal" || keys.at(-1) !== "baseUrl",
  );
  const origins = bases.flatMap(originOf);
  // Without a base, `httpCall` takes its path for the whole URL.
  return [...new Set(origins.length === 0 && isHttp ? valuesAt(call.value, ["path"]).flatMap(originOf) : origins)];
}

function originOf({ expr, keys }: Candidate): string[] {
  if (expr.kind === "context" && keys.length > 0) return [`context.${keys.join(".")}`];
  if (expr.kind === "template" && keys.length === 0) return originsOfTemplate(expr);
  if (expr.kind !== "literal") return [COMPUTED];
  const url = keys.reduce((value, key) => (isRecord(value) ? value[key] : undefined), expr.value);
  return typeof url === "string" ? [originOfText(url)] : [];
}

function originsOfTemplate({ placeholders, format: { texts } }: Template): string[] {
  if (texts[0] === "" && placeholders[0]!.kind !== "literal") {
    return valuesAt(placeholders[0]!, []).flatMap((value) =>
      value.expr.kind === "template" ? COMPUTED : originOf(value),
    );
  }
  // Consts are known. Any other placeholder may be part of the host, unless the host has ended before it.
  const known = placeholders.map((part) => (part.kind === "literal" ? String(part.value) : "\0"));
  const url = texts.reduce((all, text, at) => all + known[at - 1]! + text);
  return [/^[^/]*(?:\/\/[^/?#]*)?\0/.test(url) ? COMPUTED : originOfText(url)];
}

function originOfText(text: string): string {
  // A password with an unescaped "/" or "#" would be parsed as the host and the port.
  const isAmbiguous = /^[^/]*\/\/[^/?#]*:[^/?#]*[/?#].*@/s.test(text);
  const url = URL.canParse(text) && !isAmbiguous ? new URL(text) : undefined;
  return url?.host ? `${url.protocol}//${url.host}` : COMPUTED;
}

/** What may stand at a path of `expr`, followed through fallbacks, branches, aliases and defines. */
function valuesAt(expr: Expr, keys: readonly string[]): Candidate[] {
  const values: Candidate[] = [];
  let steps = 0;
  reach<Candidate>([{ expr, keys }], (candidate) => {
    const next = steps++ < MOST_STEPS ? follow(candidate) : undefined;
    if (!next) values.push(candidate);
    return next ?? [];
  });
  return values;
}

/** What the candidate passes on, or `undefined` if it makes a value of its own. */
function follow({ expr, keys }: Candidate): Candidate[] | undefined {
  const each = (...parts: (Expr | undefined)[]): Candidate[] =>
    parts.flatMap((part) => (part ? { expr: part, keys } : []));
  switch (expr.kind) {
    case "branch":
    case "outer":
    case "within":
    case "forced":
      return each(expr.value);
    case "define":
      return each(expr.output);
    case "read":
      return expr.slot.kind === "value" ? each(expr.slot.value) : undefined;
    case "argument":
      return each(...expr.sources);
    case "alternatives":
      return each(...expr.values);
    case "ternary":
      return each(expr.whenTrue, expr.whenFalse);
    case "chain":
      return each(expr.first, ...expr.fallbacks.map(({ value }) => value), expr.catch);
    case "path":
      return [{ expr: expr.base, keys: [...expr.path.keys, ...keys] }];
    case "object":
      return keys.length > 0 ? entriesAt(expr, keys) : undefined;
    case "fail":
    case "signal":
      return [];
    default:
      return undefined;
  }
}

function entriesAt({ entries }: ObjectExpr, keys: readonly string[]): Candidate[] {
  let found: Candidate[] = [];
  for (const { action, path, value } of entries) {
    if (!path.every((key, depth) => String(key) === keys[depth])) continue;
    if (action === "clear") found = [];
    if (action === "set" || action === "spread") found.push({ expr: value, keys: keys.slice(path.length) });
  }
  return found;
}
