import type { Bridge, BridgeDocument, DocumentLike } from "../language/ast.js";
import { asDocument, checkFormat } from "../language/document.js";
import { entryOf } from "../support/collections.js";
import { didYouMean } from "../support/did-you-mean.js";
import { Library } from "./library.js";
import type { Plan, ToolName } from "./plan.js";
import { planBridge } from "./planner.js";

/** Enough of a tools map to decide what a name means. */
export interface Functions {
  has(tool: ToolName): boolean;
}

const catalogues = new WeakMap<object, Catalogue>();

/** The plans of a document, kept for as long as the document is. */
export function catalogueOf(given: DocumentLike): Catalogue {
  return entryOf(catalogues, given, () => new Catalogue(asDocument(given)));
}

export class Catalogue {
  readonly library: Library;
  /** Nearly always one plan for each operation: more only if tools maps disagree on what a name means. */
  private readonly plans = new Map<string, Plan[]>();

  constructor(readonly document: BridgeDocument) {
    checkFormat(document.instructions);
    this.library = new Library(document.instructions);
  }

  planOf(operation: string, functions: Functions): Plan {
    const known = this.plans.get(operation) ?? [];
    for (const plan of known) if (serves(plan, functions)) return plan;
    const plan = planBridge(this.library, this.bridgeOf(operation), (tool) => functions.has(tool));
    this.plans.set(operation, [...known, plan]);
    return plan;
  }

  private bridgeOf(operation: string): Bridge {
    if (typeof operation !== "string" || !/^[^.]+\.[^.]+$/.test(operation)) {
      throw new Error(`Invalid operation "${operation}" — expected "Type.field", such as "Query.user".`);
    }
    const bridge = this.library.bridges.get(operation);
    if (bridge) return bridge;
    const hint = didYouMean(operation, this.library.bridges.keys());
    throw new Error(`Bridge "${operation}" not found in document${hint && `. ${hint}`}`);
  }
}

/** Whether a plan holds for a tools map. */
export function serves({ assumptions }: Plan, functions: Functions): boolean {
  for (const { tool, exists } of assumptions) if (functions.has(tool) !== exists) return false;
  return true;
}
