/** The generated functions of a selection. Their code depends on what made the object, so each shape has its own. */
import type { View } from "../../runtime/output/view.js";
import type { Receiver } from "../resolvers/direct.js";
import type { Execution, ResultPath } from "./execution.js";
import { generateCompletion, generateProbe } from "./generate.js";
import type { CompiledSelection } from "./selections.js";

/** Completes an object. `source` is plain data, or else `view` or its `ViewSource`. */
export type Completion = (execution: Execution, source: unknown, path: ResultPath, view: View | undefined) => unknown;
export type Probe = Receiver["probe"];

const PLAIN_DATA = {};
/** Stands for every view whose keys depend on the data. */
const OPEN_VIEW = {};

class ByShape<Generated> {
  private readonly known = new WeakMap<object, Generated>();
  private latestShape: object | undefined = undefined;
  private latest: Generated | undefined = undefined;

  constructor(
    private readonly selection: CompiledSelection,
    private readonly generate: (selection: CompiledSelection, view: View | undefined) => Generated,
  ) {}

  /** For a view, or else for plain data. `undefined` if the operation has had all the code that it may. */
  for(view: View | undefined): Generated | undefined {
    const shape = view ? (view.fields ?? OPEN_VIEW) : PLAIN_DATA;
    if (shape !== this.latestShape) {
      this.latest = this.known.get(shape) ?? this.add(shape, view);
      this.latestShape = shape;
    }
    return this.latest;
  }

  private add(shape: object, view: View | undefined): Generated | undefined {
    const { selection } = this;
    if (!selection.plan.grow(selection.steps.length)) return undefined;
    const generated = this.generate(selection, view);
    this.known.set(shape, generated);
    return generated;
  }
}

export class Shortcuts {
  readonly completions: ByShape<Completion>;
  readonly probes: ByShape<Probe>;

  constructor(selection: CompiledSelection) {
    this.completions = new ByShape(selection, generateCompletion);
    this.probes = new ByShape(selection, generateProbe);
  }
}
