/**
 * Where a call goes. Of a URL only the origin is kept: user info, a query and even a path may hold a secret.
 * Only the path that `std.rest` has under its method is taken for a route. No other constant of a call's input is ever
 * looked at, so none can reach the contract.
 */
import { memberAt, type WiredObject } from "../../plan/analysis/wired-object.js";
import type { Template } from "../../plan/plan.js";
import type { DescribedCall } from "../../std/descriptions/index.js";
import { candidatesIn, COMPUTED, valuesOf, type Candidate } from "./candidates.js";

/** Each an origin, `context.KEY` or `(computed)`. None if the call has no URL. */
export function originsOf(input: WiredObject, { route, fit }: DescribedCall): string[] {
  const originsAt = (key: string): string[] =>
    valuesOf(candidatesIn(input, [key]))
      // An object that is passed whole may have any key. Only for a tool that reads this one is it likely to be a URL.
      .filter(({ expr, keys }) => fit === "own" || expr.kind === "literal" || keys.at(-1) !== key)
      .flatMap(originOf);
  return [...new Set(route.map(originsAt).find((origins) => origins.length > 0))];
}

/** Such as `GET /users/{}`. */
export function routesOf(input: WiredObject, { methods = {} }: DescribedCall): string[] {
  return Object.entries(methods).flatMap(([key, method]) =>
    valuesOf(candidatesIn(input, [key])).flatMap((value) => pathsOf(value).map((path) => `${method} ${path}`)),
  );
}

/** A long run of letters and digits, as in the path of a webhook. */
const LIKE_A_TOKEN = /^(?=.*\d)(?=.*[A-Z]|.*[a-z\d]{16}).{16,}$|[A-Za-z]{32}/;

function pathsOf({ expr, keys }: Candidate): string[] {
  const isTemplate = expr.kind === "template" && keys.length === 0;
  const text = isTemplate ? expr.format.texts.join("{}") : expr.kind === "literal" ? memberAt(expr.value, keys) : {};
  if (text == null) return [];
  if (typeof text !== "string" || text.includes("//")) return [COMPUTED];
  const segments = text.replace(/[?#].*/s, "").split("/");
  return [segments.map((segment) => (LIKE_A_TOKEN.test(segment) ? "{}" : segment)).join("/") || "/"];
}

function originOf({ expr, keys }: Candidate): string[] {
  if (expr.kind === "context" && keys.length > 0) return [`context.${keys.join(".")}`];
  if (expr.kind === "template" && keys.length === 0) return originsOfTemplate(expr);
  if (expr.kind !== "literal") return [COMPUTED];
  const url = memberAt(expr.value, keys);
  return typeof url === "string" ? [originOfText(url)] : [];
}

function originsOfTemplate({ placeholders, format: { texts } }: Template): string[] {
  if (texts[0] === "" && placeholders[0]!.kind !== "literal") {
    return valuesOf([{ expr: placeholders[0]!, keys: [] }]).flatMap((value) =>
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
