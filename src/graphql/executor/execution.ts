/**
 * One request, executed as the specification says. Any field can go this way, through its resolver and with a real
 * `info`. Each method gives a finished value or a wait, and throws the error of a place that can't be null.
 */
import { defaultFieldResolver, locatedError, OperationTypeNode, responsePathAsArray } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLError, GraphQLObjectType } from "graphql";
import type { GraphQLResolveInfo, ResponsePath } from "graphql";
import type { Resolver } from "../../fields/resolvers.js";
import { View } from "../../runtime/output/view.js";
import { young } from "../../support/young.js";
import { notesFor, type RequestNotes } from "../operation/notes.js";
import { asSource, ViewSource } from "../resolvers/source.js";
import { supplyIn } from "../upstream/supplies.js";
import { FieldCall } from "./field-call.js";
import type { Habits, InfoHelpers } from "./hosts.js";
import type { OperationPlan, Output, CompiledSelection, FieldStep } from "./selections.js";
import type { Completion } from "./shortcuts.js";
import { afterJobs, Thrown, Wait, type Place } from "./waiting.js";

/** `undefined` at the root. */
export type ResultPath = ResponsePath | undefined;

export class Execution {
  readonly context: unknown;
  readonly notes: RequestNotes;
  /** How many `FieldCall`s it has made. Only one of those can keep an object's path or view, by waiting or in an error. */
  fieldCalls = 0;
  readonly rootValue: unknown;
  private madeHelpers: InfoHelpers | undefined = undefined;
  private errors: GraphQLError[] | undefined = undefined;
  private nulled: Set<ResultPath> | undefined = undefined;
  isAnswered = false;

  constructor(
    private readonly plan: OperationPlan,
    readonly habits: Habits,
    { contextValue, rootValue }: ExecutionArgs,
    readonly variables: GraphQLResolveInfo["variableValues"],
  ) {
    this.context = contextValue;
    this.notes = notesFor(variables);
    this.rootValue = rootValue;
  }

  get helpers(): InfoHelpers | undefined {
    return (this.madeHelpers ??= this.habits.helpersFor?.(this.context));
  }

  run(): ExecutionResult | Promise<ExecutionResult> {
    const { root, operation } = this.plan;
    if (operation.operation === OperationTypeNode.MUTATION) return this.runSerially({ ...root.template }, 0);
    let data: unknown;
    try {
      data = this.executeFields(root, this.rootValue, undefined);
    } catch (error) {
      data = new Thrown(error);
    }
    return data instanceof Wait ? this.afterWait(data, (value) => this.respond(value)) : this.respond(data);
  }

  /** The root fields of a mutation, from the one at `from`. */
  private runSerially(data: Record<string, unknown>, from: number): ExecutionResult | Promise<ExecutionResult> {
    const { steps } = this.plan.root;
    try {
      for (let position = from; position < steps.length; position++) {
        const step = steps[position]!;
        const completed = (data[step.key] = this.executeField(step, this.rootValue, undefined));
        if (!(completed instanceof Wait)) continue;
        return this.afterWait(completed, (value) => {
          data[step.key] = value;
          return this.runSerially(data, position + 1);
        });
      }
    } catch (error) {
      return this.respond(new Thrown(error));
    }
    return this.respond(data);
  }

  private afterWait(
    wait: Wait,
    next: (value: unknown) => ExecutionResult | Promise<ExecutionResult>,
  ): Promise<ExecutionResult> {
    return new Promise((resolve) => {
      wait.onEnd = (outcome) => {
        if (outcome instanceof Thrown) afterJobs(1, () => resolve(this.respond(outcome)));
        else resolve(next(outcome));
      };
    });
  }

  private respond(outcome: unknown): ExecutionResult {
    if (outcome instanceof Thrown) this.report(locatedError(outcome.error, undefined), undefined);
    const data = outcome instanceof Thrown ? null : (outcome as ExecutionResult["data"]);
    this.isAnswered = true;
    return young(this.errors ? { errors: this.errors, data } : { data });
  }

  /** `value` may be a view, as well as anything that a resolver can have as its source. */
  executeSelection(selection: CompiledSelection, value: unknown, path: ResultPath): unknown {
    const view = value instanceof View ? value : ViewSource.viewOf(value);
    const complete = typeof value === "object" && value !== null && selection.shortcuts.completions.for(view);
    return complete ? complete(this, value, path, view) : this.executeFields(selection, asSource(value), path);
  }

  private executeFields(selection: CompiledSelection, source: unknown, path: ResultPath): unknown {
    const result = { ...selection.template };
    let container: Wait | undefined;
    try {
      for (const step of selection.steps) {
        const value = (result[step.key] = this.executeField(step, source, path));
        if (value instanceof Wait) (container ??= new Wait()).add(step.key, value);
      }
    } catch (error) {
      return this.failObject(container, error);
    }
    return container ? container.completing(result) : result;
  }

  /** `container` has the earlier fields of the object that are still waiting. */
  failObject(container: Wait | undefined, error: unknown): Wait {
    if (container && this.habits.waitsForSiblings) return container.failingWith(error);
    throw error;
  }

  /** `resolve` stands in for the field's resolver where generated code has done a part of its work. */
  executeField(step: FieldStep, source: unknown, parentPath: ResultPath, resolve?: Resolver): unknown {
    const call = this.callOf(step, parentPath);
    let value: unknown;
    try {
      const args = step.argumentsFor(this.variables);
      value =
        step.askBridge && !resolve
          ? step.askBridge(source, args, call)
          : (resolve ?? step.definition.resolve ?? defaultFieldResolver)(source, args, this.context, call.info);
    } catch (error) {
      return call.recover(error);
    }
    return call.finish(value);
  }

  /** `executeField` for a field with no arguments, whose resolver would only evaluate its wire in `view`. */
  executeWire(step: FieldStep, view: View, parentPath: ResultPath): unknown {
    const call = this.callOf(step, parentPath);
    let value: unknown;
    try {
      value = step.askWire!(view, call);
    } catch (error) {
      return call.recover(error);
    }
    return call.finish(value);
  }

  private callOf(step: FieldStep, parentPath: ResultPath): FieldCall {
    this.fieldCalls++;
    return new FieldCall(this, step, step.pathBelow(parentPath));
  }

  /** Completes an item that is a view, with its generated function. */
  completeWith(complete: Completion, step: FieldStep, output: Output, path: ResponsePath, view: View): unknown {
    let completed: unknown;
    try {
      completed = complete(this, view, path, view);
    } catch (error) {
      return this.recover(error, step, output, path);
    }
    return this.placed(completed, step, output, path);
  }

  /** `executeField` for a field of the object type `type`, whose resolver would only have given `value`. */
  completeMember(step: FieldStep, type: GraphQLObjectType, parentPath: ResultPath, value: object): unknown {
    const path = step.pathBelow(parentPath);
    let completed: unknown;
    try {
      completed = this.executeSelection(step.selectionOf(type), value, path);
    } catch (error) {
      return this.recover(error, step, step.output, path);
    }
    return this.placed(completed, step, step.output, path);
  }

  /** If `completed` is a wait, this tells it whose failure its own would be. */
  placed(completed: unknown, step: FieldStep, output: Output, path: ResponsePath): unknown {
    if (completed instanceof Wait) completed.place = new WaitingPlace(this, step, output, path);
    return completed;
  }

  /** Reports the error and gives `null` for its place, or throws it for the place above. */
  recover(thrown: unknown, step: FieldStep, { isNonNull }: Output, path: ResponsePath): null {
    for (const cause of this.habits.errorsOf(thrown, typeof path.key === "string")) {
      const error = locatedError(cause, step.nodes, responsePathAsArray(path));
      if (isNonNull || this.habits.isCritical(error)) throw error;
      this.report(error, path);
    }
    return null;
  }

  private report(error: GraphQLError, path: ResultPath): void {
    if (!this.habits.reportsHiddenErrors) {
      const nulled = (this.nulled ??= new Set());
      for (let step = path; step; step = step.prev) if (nulled.has(step)) return;
      if (nulled.has(undefined)) return;
      nulled.add(path);
    }
    (this.errors ??= []).push(error);
  }

  /** What translates the object at `path`, if a bridge supplied it and its document has anything to translate. */
  translationAt(path: ResultPath): unknown {
    return supplyIn(this.notes, path)?.translation;
  }
}

class WaitingPlace implements Place {
  constructor(
    private readonly execution: Execution,
    private readonly step: FieldStep,
    private readonly output: Output,
    private readonly path: ResponsePath,
  ) {}

  recover(error: unknown): null {
    return this.execution.recover(error, this.step, this.output, this.path);
  }
}
