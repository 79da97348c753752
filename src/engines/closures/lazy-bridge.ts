import { readsWire, type Named } from "../../plan/output/reads-wire.js";
import { open } from "../../plan/output/select.js";
import type { Plan } from "../../plan/plan.js";
import { ANY_FAILURE, FATAL_FAILURE, settled } from "../../runtime/output/settle.js";
import { EVERY_FIELD, type Demand } from "../../runtime/output/view.js";
import { rootFrame, Run, type Environment, type Evaluate, type FieldPath, type Frame } from "../../runtime/run.js";
import { Closures, type InputGenerator } from "./closures.js";
import { asValue, type Outcome } from "../../runtime/scheduler/halt.js";

/** A bridge, prepared to be evaluated a field at a time. */
export class LazyBridge {
  private readonly evaluate: Evaluate;
  private readonly mayFailWhole: boolean;

  /** Without `partialSuccess`, a failure in any demanded field is the failure of the whole. */
  constructor(
    readonly plan: Plan,
    private readonly partialSuccess: boolean,
    private readonly closures = new Closures(false),
  ) {
    const { result, mayPanic } = plan;
    this.evaluate = closures.of(open(plan));
    this.mayFailWhole = mayPanic || (result.kind === "forced" && result.forces.some(({ critical }) => critical));
  }

  generateInputs(generator: InputGenerator): void {
    if (!this.plan.mayCycle) this.closures.generateInputs(generator);
  }

  start(environment: Environment, input: unknown, parent: unknown, path?: FieldPath): Frame {
    const { mayCycle, layout } = this.plan;
    return rootFrame(new Run(environment, asValue(input), asValue(parent), mayCycle, path), layout.slotCount);
  }

  /** The result of the run that `start` gave, or a halt. A panic takes back every field, so it is looked for first. */
  result(frame: Frame, demand: Demand): Outcome {
    const value = this.evaluate(frame, demand);
    if (!this.partialSuccess) return settled(value, demand, ANY_FAILURE);
    const mayFailWhole = this.mayFailWhole || this.plan.mappingDepth > frame.run.session.maxDepth;
    return mayFailWhole ? settled(value, demand, FATAL_FAILURE) : value;
  }

  /**
   * Whether the selection reads no wire, as `{ __typename }` does. A mutation then needs `completeResult` to run at
   * all.
   */
  isUnreadBy(selection: Named): boolean {
    return !readsWire(this.plan.result, selection);
  }

  /** Like `result`, once every wire has been evaluated. The failure of any is the failure of the whole. */
  completeResult(frame: Frame): Outcome {
    return settled(this.evaluate(frame, EVERY_FIELD), EVERY_FIELD, ANY_FAILURE);
  }
}
