/** Finds the operation that a method, a base URL and a path stand for. */
import type { Api, Operation } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";

/** These stand for a template's placeholders: a number or an `ID`, any text of one segment, and text with slashes. */
export const MARKS = { identifier: "\uE000", segment: "\uE001", unencoded: "\uE002" };
const MARK = /[\uE000-\uE002]/g;
const PLACEHOLDER = /\{[^{}]*\}/g;

interface Route {
  /** Absent for a path that a broken `$ref` has made unreadable. */
  operation?: Operation;
  /** Those of the server's path, and then the operation's own. */
  segments: string[];
  ownLength: number;
}

export interface RouteTarget {
  /** In lower case. */
  method: string;
  /** As far as the text gives it. */
  base: string | undefined;
  path: string;
}

/** `unsure`: the text doesn't decide. `methods` are those that the path does have. */
export type Match = { operations: Operation[] } | { methods: string[] } | "unsure";

export class Routes {
  private readonly routes: Route[];
  private readonly bySkeleton = new Map<string, Route[]>();

  constructor(readonly api: Api) {
    const routeOf = (path: string, operation?: Operation): Route => {
      const own = segmentsOf(path);
      return { operation, segments: [...basePathOf(operation?.server ?? api.server), ...own], ownLength: own.length };
    };
    this.routes = [
      ...api.operations.map((operation) => routeOf(operation.path, operation)),
      ...api.unreadable.map(({ label }) => routeOf(label.replace(/^[A-Z]+ /, ""))),
    ];
    for (const route of this.routes) {
      const own = route.segments.slice(route.segments.length - route.ownLength);
      entryOf(this.bySkeleton, skeletonOf(own.join("/")), () => []).push(route);
    }
  }

  /**
   * A base URL may hold less than the document's server does, or more: the start of the paths, or a proxy's prefix. So
   * the two URLs are compared from their ends, until both the wired path and the document's path are used up.
   */
  find({ method, base, path }: RouteTarget): Match {
    const isWhole = /^https?:\/\//i.test(path);
    const [before, own] = isWhole ? [basePathOf(path), []] : [basePathOf(base), segmentsOf(path)];
    const wired = [...before, ...own];
    const hasMethod = ({ operation }: Route): boolean => !operation || operation.method === method;
    const addsNothing = ({ segments, ownLength }: Route): boolean =>
      before.length === 0 || before.join("/") === segments.slice(0, segments.length - ownLength).join("/");
    const same = this.bySkeleton.get(skeletonOf(own.join("/")))?.filter((one) => hasMethod(one) && addsNothing(one));
    if (same?.length && !isWhole) return matchOf(same);

    const scored = this.routes.flatMap((route) => {
      const score = scoreOf(wired, route, Math.max(own.length, route.ownLength, Math.min(wired.length, 1)));
      return score === undefined ? [] : { route, score };
    });
    const sure = scored.filter(({ score }) => score >= 0);
    const usable = sure.filter(({ route }) => hasMethod(route));
    const best = usable.reduce((most, { score }) => Math.max(most, score), 0);
    if (usable.length > 0) return matchOf(usable.filter(({ score }) => score === best).map(({ route }) => route));
    if (path.includes(MARKS.unencoded) || scored.some(({ route }) => hasMethod(route))) return "unsure";
    const methods = [...new Set(sure.map(({ route }) => route.operation!.method))];
    // Servers answer these without a word of it in the document.
    const isImplied = (method === "head" && methods.includes("get")) || (method === "options" && methods.length > 0);
    return isImplied ? "unsure" : { methods };
  }

  /** The operations whose paths end in this one, for a base URL that only a run knows. */
  endingIn({ method, path }: RouteTarget): Operation[] {
    const wired = segmentsOf(path);
    const fits = (route: Route): boolean => (scoreOf(wired, route, wired.length) ?? -1) >= 0;
    return this.routes.flatMap((route) => (route.operation?.method === method && fits(route) ? route.operation : []));
  }
}

function matchOf(routes: Route[]): Match {
  const operations = routes.flatMap(({ operation }) => operation ?? []);
  return operations.length === routes.length ? { operations } : "unsure";
}

/** Higher for a closer fit of the last `length` segments. It is negative if only certain values would make them fit. */
function scoreOf(wired: string[], { segments, operation }: Route, length: number): number | undefined {
  if (length > wired.length || length > segments.length) return undefined;
  let score = 0;
  for (let back = 1; back <= length; back++) {
    const [ours, theirs] = [wired.at(-back)!, segments.at(-back)!];
    if (skeletonOf(ours) === skeletonOf(theirs)) score += 2;
    else if (fitsPattern(ours, theirs.split(PLACEHOLDER)) && !isRefused(ours, theirs, operation)) continue;
    else if (ours !== MARKS.identifier && fitsPattern(theirs, ours.split(MARK))) score = -Infinity;
    else return undefined;
  }
  return score;
}

/** A misspelt `/pets/serch` is not `/pets/{id}` if the id is a number. */
function isRefused(segment: string, placeholder: string, operation: Operation | undefined): boolean {
  const parameter = operation?.parameters.find((one) => one.in === "path" && `{${one.name}}` === placeholder);
  const shape = parameter?.style === "simple" && segment.search(MARK) < 0 ? parameter.schema.shape : undefined;
  return shape?.kind === "scalar" && ["integer", "number"].includes(shape.type) && Number.isNaN(Number(segment));
}

/** Whether `text` is `parts` with anything between them. */
function fitsPattern(text: string, [first, ...rest]: string[]): boolean {
  const last = rest.pop();
  if (last === undefined || !text.startsWith(first!)) return text === first;
  let at = first!.length;
  for (const part of rest) {
    if (!text.includes(part, at)) return false;
    at = text.indexOf(part, at) + part.length;
  }
  return text.slice(at).endsWith(last);
}

/** The path with `{}` for each placeholder, whether a template's or the document's. */
export function skeletonOf(path: string): string {
  return path.replace(PLACEHOLDER, "{}").replace(MARK, "{}");
}

function segmentsOf(path: string): string[] {
  return path
    .replace(/(?:\?|#(?![^{]*\})).*/s, "")
    .split("/")
    .filter(Boolean);
}

/** Less the origin, or the placeholder that stands for it. */
function basePathOf(url = ""): string[] {
  return segmentsOf(url.replace(/^(?:[^/]*\/\/)?[^/]*/, ""));
}
