import type { Plan } from "../../plan/plan.js";
import { rootFrame, Run, type Environment, type FieldPath, type Frame } from "../../runtime/run.js";
import { Pulls } from "./pulls.js";
import { readsWire, type Named } from "./reads-wire.js";
import { ANY_FAILURE, FATAL_FAILURE, settled } from "./settle.js";
import { EVERY_FIELD, type Demand, type Pull } from "./view.js";

/** A bridge, prepared to be evaluated a field at a time. */
export class LazyBridge {
  private readonly pull: Pull;
  private readonly mayFailWhole: boolean;

  /** Without `partialSuccess`, a failure in any demanded field is the failure of the whole. */
  constructor(
    readonly plan: Plan,
    private readonly partialSuccess: boolean,
  ) {
    const { result, mayPanic } = plan;
    this.pull = new Pulls().of(result);
    this.mayFailWhole = mayPanic || (result.kind === "forced" && result.forces.some(({ critical }) => critical));
  }

  start(environment: Environment, input: unknown, parent: unknown, path?: FieldPath): Frame {
    const { mayCycle, layout } = this.plan;
    return rootFrame(new Run(environment, input, parent, mayCycle, path), layout.slotCount);
  }

  /** The result of the run that `start` gave, or a halt. A panic takes back every field, so it is looked for first. */
  result(frame: Frame, demand: Demand): unknown {
    const value = this.pull(frame, demand);
    if (!this.partialSuccess) return settled(value, demand, ANY_FAILURE);
    const mayFailWhole = this.mayFailWhole || this.plan.mappingDepth > frame.run.session.maxDepth;
    return mayFailWhole ? settled(value, demand, FATAL_FAILURE) : value;
  }

  /** Whether a mutation must take its `completeResult`: with this selection, laziness would leave its work undone. */
  isUnreadBy(selection: Named): boolean {
    return !readsWire(this.plan.result, selection);
  }

  /** Like `result`, once every wire has been evaluated. The failure of any is the failure of the whole. */
  completeResult(frame: Frame): unknown {
    return settled(this.pull(frame, EVERY_FIELD), EVERY_FIELD, ANY_FAILURE);
  }
}
