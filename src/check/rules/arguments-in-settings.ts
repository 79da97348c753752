import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { findSuppliers, type Supplier } from "../facts/argument-flow.js";
import type { CheckContext } from "../context.js";
import { HOST_KEY, OPENING_CURE, openingsOf, urlKeysOf, type Opening } from "../http-call.js";
import type { Handle } from "../facts/wiring.js";

interface Exposure extends Opening {
  handle: Handle;
  supplier: Supplier;
}

/** No object of a client's is handed to a tool where its keys become settings, as `method` does in `api <- i.changes`. */
export function argumentsInSettings(context: CheckContext): void {
  if (!context.schema) return;
  const candidates = context.inputs.all
    .filter(({ handle }) => handle.meaning?.kind === "tool")
    .flatMap((input) =>
      openingsOf(context, input).flatMap((opening) =>
        opening.entry.terms.map((term) => ({ opening, handle: input.handle, term, path: opening.path })),
      ),
    );

  const byTerm = new Map<Node, Exposure[]>();
  for (const [{ opening, handle, term }, supplier] of findSuppliers(candidates, context)) {
    entryOf(byTerm, term, () => []).push({ ...opening, handle, supplier });
  }
  for (const [term, exposures] of byTerm) {
    const grave = exposures.filter(({ severity }) => severity !== "info");
    report(context, term, grave.length > 0 ? grave : exposures);
  }
}

function report(context: CheckContext, term: Node, exposures: Exposure[]): void {
  const { handle, supplier, severity, entry } = exposures[0]!;
  const names = [...new Set(exposures.map(({ name }) => name))];
  const isInUrl = names.some((name) => urlKeysOf(context, handle).includes(name));
  const code = names.includes(HOST_KEY) ? "argument-in-base-url" : isInUrl ? "unencoded-path" : "argument-in-setting";
  const settings = new Intl.ListFormat("en-GB").format(names.map((name) => quote(name)));
  const through = supplier.path.length > 0 ? `, through the argument ${quote(supplier.path.join("."))}` : "";
  const cause = `This lets a client set the ${settings} of ${quote(handle.declaration.name)}${through}.`;
  const isOfFields = entry.path.length === 0 && severity === "error";
  const cure = isOfFields ? OPENING_CURE : "Wire the keys that the tool needs one by one.";
  context.report(code, term, `${cause} ${cure}`, { severity });
}
