/**
 * Which bridge a value came from. Data that a wire passes through is plain, and nothing on it tells. So each request notes
 * the fields that its bridges answered, and a value belongs to the nearest of them above it in the response.
 */
import { responsePathAsArray, type GraphQLResolveInfo } from "graphql";
import type { Expr, Plan, Site } from "../../plan/plan.js";
import { partsOf } from "../../plan/traverse.js";
import type { Environment } from "../../runtime/run.js";
import { createAttachment } from "../../support/attachment.js";
import { identityOf } from "../operation/requests.js";
import type { Wiring } from "../operation/wiring.js";

type Path = GraphQLResolveInfo["path"];

/** A field that a bridge answered. */
export interface Origin {
  path: Path;
  operation: string;
  wiring: Wiring;
  environment: Environment;
}

/** graphql-jit makes new path objects for every call, so they are compared as text, which is made only when needed. */
interface Origins {
  unfiled: Origin[];
  byPath: Map<string, Origin> | undefined;
}

const byRequest = createAttachment<Origins>();

export function noteOrigin(origin: Origin, info: GraphQLResolveInfo): void {
  const request = identityOf(info);
  const origins = byRequest.get(request);
  if (origins) origins.unfiled.push(origin);
  else byRequest.set(request, { unfiled: [origin], byPath: undefined });
}

/** `undefined` for a field that is outside every bridge. */
export function originOf(info: GraphQLResolveInfo): Origin | undefined {
  const origins = byRequest.get(identityOf(info));
  if (!origins) return undefined;
  const byPath = (origins.byPath ??= new Map<string, Origin>());
  for (const origin of origins.unfiled.splice(0)) byPath.set(textOf(origin.path), origin);
  for (let path: Path | undefined = info.path; path; path = path.prev) {
    const origin = byPath.get(textOf(path));
    if (origin) return origin;
  }
  return undefined;
}

function textOf(path: Path): string {
  return responsePathAsArray(path).join(".");
}

/** Where a bridge wires `key`, if it does in just one place. Otherwise the place of its root wire, or of the bridge. */
export function siteOfKey({ result }: Plan, key: string | undefined): Site | undefined {
  const outputs = expressionsIn(result).filter((expr) => expr.kind === "object" && expr.role !== "input");
  const entries = outputs.flatMap((output) => (output.kind === "object" ? output.entries : []));
  const wires = entries.filter(({ path }) => path.at(-1) === key);
  const root = entries.find(({ path }) => path.length === 0);
  const wire = wires.length === 1 ? wires[0] : root;
  return (wire && firstSiteIn(wire.value)) ?? firstSiteIn(result);
}

function firstSiteIn(root: Expr): Site | undefined {
  for (const expr of expressionsIn(root)) {
    if ("site" in expr) return expr.site;
    if ("path" in expr) return expr.path.site;
    if ("format" in expr) return expr.format.site;
  }
  return undefined;
}

/** The outermost first. */
function expressionsIn(root: Expr): Expr[] {
  const found = new Set([root]);
  for (const expr of found) for (const part of partsOf(expr)) found.add(part);
  return [...found];
}
