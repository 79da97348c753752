import type { DocumentLike } from "../language/ast.js";
import { catalogueOf } from "../plan/catalogue.js";
import type { Expr, Plan } from "../plan/plan.js";
import { select } from "../plan/select.js";
import { launch, type ExecuteBridgeResult, type Program } from "../runtime/launch.js";
import { Session, startTally, type SessionOptions } from "../runtime/session.js";
import type { ToolMap } from "../runtime/tool.js";
import { Toolbox } from "../runtime/toolbox.js";
import { std } from "../std/index.js";
import { boundedEntryOf } from "../support/collections.js";

export interface ExecuteBridgeOptions extends SessionOptions {
  document: DocumentLike;
  /** The bridge to run, as `"Type.field"`. */
  operation: string;
  /** What `with input` reads. */
  input?: object;
  /** What `with context` reads. */
  context?: object;
  /** What `with parent` reads. */
  parent?: unknown;
  /** Added to `std`. */
  tools?: ToolMap;
  /** Dotted paths of the output. Wires that they don't touch are not evaluated. Default: all. */
  requestedFields?: readonly string[];
  signal?: AbortSignal;
  /** `true`: a failing wire leaves its error as the value of its field, and the run succeeds. */
  partialSuccess?: boolean;
  /** @internal The GraphQL request's, so that batches, `memoize` and the limit on calls span its bridges. */
  session?: Session;
}

export type ExecuteBridge = <Data = unknown>(options: ExecuteBridgeOptions) => Promise<ExecuteBridgeResult<Data>>;

/** Prepares `result`, which is the plan's own less what is not requested. */
type Engine = (plan: Plan, result: Expr) => Program;

/** Callers choose the selections, so only this many are kept for each bridge. */
const MAX_SELECTIONS = 128;

const NO_TOOLS: ToolMap = {};

/** `executeBridge` for an engine. */
export function executorOf(engine: Engine): ExecuteBridge {
  const programs = new WeakMap<Plan, { whole?: Program; selected: Map<string, Program> }>();

  const programOf = (plan: Plan, { requestedFields, partialSuccess }: ExecuteBridgeOptions): Program => {
    let known = programs.get(plan);
    if (!known) programs.set(plan, (known = { whole: undefined, selected: new Map() }));
    if (!requestedFields?.length && !partialSuccess) return (known.whole ??= engine(plan, plan.result));
    const [fields, tolerant] = [[...new Set(requestedFields)].sort(), Boolean(partialSuccess)];
    const key = JSON.stringify([tolerant, fields]);
    return boundedEntryOf(known.selected, key, MAX_SELECTIONS, () =>
      engine(plan, select(plan.result, fields, tolerant)),
    );
  };

  return <Data>(options: ExecuteBridgeOptions) => {
    try {
      const catalogue = catalogueOf(options.document);
      const { document } = catalogue;
      const toolbox = new Toolbox(options.tools ?? NO_TOOLS, std, document.version);
      const program = programOf(catalogue.planOf(options.operation, toolbox), options);
      const session = options.session ?? new Session(options, options.signal, startTally(options));
      const environment = { session, toolbox, context: options.context ?? {}, document };
      return launch(program, environment, options.input ?? {}, options.parent) as Promise<ExecuteBridgeResult<Data>>;
    } catch (thrown) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- A fatal error is passed on as thrown.
      return Promise.reject(thrown);
    }
  };
}
