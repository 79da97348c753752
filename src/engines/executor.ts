import type { DocumentLike } from "../language/ast.js";
import { asDocument } from "../language/document.js";
import { catalogueOf, serves } from "../plan/catalogue.js";
import type { Expr, Plan } from "../plan/plan.js";
import { select } from "../plan/output/select.js";
import { launch, type ExecuteBridgeResult, type Program } from "../runtime/launch.js";
import { Environment, type FieldPath } from "../runtime/run.js";
import { Session, startTally, type SessionOptions } from "../runtime/session.js";
import type { ToolMap } from "../runtime/calls/tool.js";
import { Toolbox } from "../runtime/calls/toolbox.js";
import { std } from "../std/index.js";
import { boundedEntryOf, entryOf } from "../support/collections.js";
import { asValue } from "../runtime/scheduler/halt.js";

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
  /** @internal The GraphQL field that the run answers. */
  fieldPath?: FieldPath;
}

export type ExecuteBridge = <Data = unknown>(options: ExecuteBridgeOptions) => Promise<ExecuteBridgeResult<Data>>;

/** Prepares `result`, which is the plan's own less what is not requested. */
type Engine = (plan: Plan, result: Expr) => Program;

/** Callers choose the selections, so only this many are kept for each bridge. */
const MAX_SELECTIONS = 128;

const NO_TOOLS: ToolMap = {};

/** One bridge, as an engine has prepared it so far. */
interface Prepared {
  plan: Plan;
  whole: Program | undefined;
  selected: Map<string, Program>;
}

/** `executeBridge` for an engine. */
export function executorOf(engine: Engine): ExecuteBridge {
  const byPlan = new WeakMap<Plan, Prepared>();
  /** By document: one look-up in place of three, for the usual caller who runs one bridge again and again. */
  const latest = new WeakMap<object, Prepared>();

  const preparedOf = ({ document, operation }: ExecuteBridgeOptions, toolbox: Toolbox): Prepared => {
    const known = latest.get(document);
    if (known !== undefined && known.plan.operation === operation && serves(known.plan, toolbox)) return known;
    const plan = catalogueOf(document).planOf(operation, toolbox);
    const prepared = entryOf(byPlan, plan, () => ({ plan, whole: undefined, selected: new Map() }));
    latest.set(document, prepared);
    return prepared;
  };

  const programOf = (prepared: Prepared, { requestedFields, partialSuccess }: ExecuteBridgeOptions): Program => {
    const { plan } = prepared;
    if (!requestedFields?.length && !partialSuccess) return (prepared.whole ??= engine(plan, select(plan, [], false)));
    const [fields, tolerant] = [[...new Set(requestedFields)].sort(), Boolean(partialSuccess)];
    const key = JSON.stringify([tolerant, fields]);
    return boundedEntryOf(prepared.selected, key, MAX_SELECTIONS, () => engine(plan, select(plan, fields, tolerant)));
  };

  return <Data>(options: ExecuteBridgeOptions) => {
    try {
      const document = asDocument(options.document);
      const toolbox = new Toolbox(options.tools ?? NO_TOOLS, std, document.version);
      const program = programOf(preparedOf(options, toolbox), options);
      const session = options.session ?? new Session(options, options.signal, startTally(options));
      session.mayWrite ||= options.operation.startsWith("Mutation.");
      const environment = new Environment(session, toolbox, options.context ?? {}, document);
      const result = launch(program, environment, options.input ?? {}, asValue(options.parent), options.fieldPath);
      return result as Promise<ExecuteBridgeResult<Data>>;
    } catch (thrown) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- A fatal error is passed on as thrown.
      return Promise.reject(thrown);
    }
  };
}
