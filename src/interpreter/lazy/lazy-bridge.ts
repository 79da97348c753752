import type { Plan } from "../../plan/plan.js";
import { rootFrame, Run, type Environment, type FieldPath, type Frame } from "../../runtime/run.js";
import { Pulls } from "./pulls.js";
import { ANY_FAILURE, FATAL_FAILURE, settled } from "./settle.js";
import type { Demand, Pull } from "./view.js";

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
}
