import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { findSuppliers, type ArgumentSupplier } from "../facts/argument-flow.js";
import type { CheckContext } from "../context.js";
import type { ToolCall } from "../facts/tool-input.js";
import type { Severity } from "../finding.js";
import { UNKNOWN, type KeyPath, type Writer } from "../../plan/analysis/wired-object.js";

/** A wire that hands over a whole object from which a setting is taken, as `api <- x` does for `method`. */
interface Opening extends Writer {
  call: ToolCall;
  /** What messages call the setting. */
  name: string;
  severity: Severity;
}

type Exposure = Opening & { supplier: ArgumentSupplier };

/** No input type has a field of this name, so only a scalar such as `JSON` supplies it. */
const ANY_KEY = "*";
const CREDENTIAL_HEADERS = ["authorization", "Authorization", "cookie", "Cookie"];

/** No object of a client's is handed to a tool where its keys become settings, as `method` does in `api <- i.changes`. */
export function argumentsInSettings(context: CheckContext): void {
  if (!context.schema) return;
  const candidates = context.inputs.all
    .flatMap(openingsOf)
    .flatMap((opening) => context.inputs.termsIn(opening.entry).map((term) => ({ opening, term, path: opening.rest })));

  const byTerm = new Map<Node, Exposure[]>();
  for (const [{ opening, term }, supplier] of findSuppliers(candidates, context)) {
    entryOf(byTerm, term, () => []).push({ ...opening, supplier });
  }
  for (const [term, exposures] of byTerm) {
    const grave = exposures.filter(({ severity }) => severity !== "info");
    report(context, term, grave.length > 0 ? grave : exposures);
  }
}

/** A wire that names a setting, such as `api.method <- i.verb`, is its author's choice and no opening. */
function openingsOf(call: ToolCall): Opening[] {
  const { input, description, fit, urlKeys } = call;
  const at = (path: KeyPath, severity: Severity, isObject = false, name = path.join(".")): Opening[] =>
    input
      .writersOf(path, isObject)
      .flatMap((writer) =>
        writer.rest.length === 1 && writer.value === UNKNOWN ? { ...writer, call, name, severity } : [],
      );
  if (description.isPure) return [];
  if (fit === "doubtful") return urlKeys.flatMap((key) => at([key], "warning"));

  const setting = (path: KeyPath, kind?: string): Opening[] =>
    at(path, fit === "own" || input.authorOf(path) ? "error" : "info", kind !== undefined);
  const headers = (key: string): Opening[] => [
    ...at([key, ANY_KEY], "error", true, key),
    ...[...CREDENTIAL_HEADERS, ...input.keysAt([key])].flatMap((name) => at([key, name], "error")),
    // An input type lists the headers that it sets, so they may well be meant.
    ...input
      .writersOf([key], true)
      .flatMap((writer): Opening | [] =>
        writer.rest.length === 0 && writer.value === UNKNOWN ? { ...writer, call, name: key, severity: "info" } : [],
      ),
  ];
  const settings = Object.entries(description.inputs).filter(([key]) => !urlKeys.includes(key));
  return [
    ...urlKeys.flatMap((key) => at([key], "error")),
    ...settings.flatMap(([key, { kind }]) => setting([key], kind)),
    ...settings.flatMap(([key, { kind, members = {} }]) => {
      if (kind === "headers") return headers(key);
      return kind === "group" ? Object.keys(members).flatMap((name) => setting([key, name], members[name]!.kind)) : [];
    }),
  ];
}

function report(context: CheckContext, term: Node, exposures: Exposure[]): void {
  const { call, supplier, severity, target } = exposures[0]!;
  const { handle, hostKey, urlKeys, description } = call;
  const names = [...new Set(exposures.map(({ name }) => name))];
  const isInUrl = names.some((name) => urlKeys.includes(name));
  const code = names.some((name) => name === hostKey)
    ? "argument-in-base-url"
    : isInUrl
      ? "unencoded-path"
      : "argument-in-setting";
  const settings = new Intl.ListFormat("en-GB").format(names.map((name) => quote(name)));
  const through = supplier.path.length > 0 ? `, through the argument ${quote(supplier.path.join("."))}` : "";
  const cause = `This lets a client set the ${settings} of ${quote(handle.declaration.name)}${through}.`;
  const isOfFields = target.length === 0 && severity === "error";
  const cure = isOfFields ? description.cures.wholeObject : "Wire the keys that the tool needs one by one.";
  context.report(code, term, `${cause} ${cure}`, { severity });
}
