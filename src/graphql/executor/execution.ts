/**
 * One request, executed as the specification says. Any field can go this way, through its resolver and with a real
 * `info`. Each method gives a finished value or a wait, and throws the error of a place that can't be null.
 */
import { defaultFieldResolver, locatedError, OperationTypeNode, responsePathAsArray } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLError, GraphQLResolveInfo, ResponsePath } from "graphql";
import { View } from "../../runtime/output/view.js";
import type { Outcome } from "../../runtime/scheduler/halt.js";
import { Pending } from "../../runtime/scheduler/pending.js";
import { isThenable } from "../../support/promises.js";
import { RECEIVER, type DirectInfo } from "../resolvers/direct.js";
import { asSource, ViewSource } from "../resolvers/source.js";
import { supplyAt } from "../upstream/supplies.js";
import { completeValue } from "./completion.js";
import type { Habits, InfoHelpers } from "./hosts.js";
import type { OperationPlan, Output, Selection, Step } from "./selections.js";
import { afterJobs, afterPromise, Container, Place, Thrown, whenSettled } from "./waiting.js";

/** `undefined` at the root. */
export type Path = ResponsePath | undefined;

export class Execution {
  readonly context: unknown;
  private readonly rootValue: unknown;
  private readonly helpers: InfoHelpers | undefined;
  private errors: GraphQLError[] | undefined = undefined;
  private nulled: Set<Path> | undefined = undefined;
  private isAnswered = false;

  constructor(
    private readonly plan: OperationPlan,
    readonly habits: Habits,
    { contextValue, rootValue }: ExecutionArgs,
    private readonly variables: GraphQLResolveInfo["variableValues"],
  ) {
    this.context = contextValue;
    this.rootValue = rootValue;
    this.helpers = habits.helpersFor?.(contextValue);
  }

  run(): ExecutionResult | Promise<ExecutionResult> {
    const { root, operation } = this.plan;
    let data: unknown;
    try {
      data =
        operation.operation === OperationTypeNode.MUTATION
          ? this.executeSerially(root, { ...root.template }, 0)
          : this.executeFields(root, this.rootValue, undefined);
    } catch (error) {
      data = new Thrown(error);
    }
    if (!(data instanceof Pending)) return this.respond(data);
    const wait = data;
    return new Promise((resolve) => {
      const resume = (): void => {
        if (wait.outcome instanceof Thrown) afterJobs(1, () => resolve(this.respond(wait.outcome)));
        else resolve(this.respond(wait.outcome));
      };
      wait.notify({ resume });
    });
  }

  private respond(outcome: unknown): ExecutionResult {
    if (outcome instanceof Thrown) this.report(locatedError(outcome.error, undefined), undefined);
    const data = outcome instanceof Thrown ? null : (outcome as ExecutionResult["data"]);
    this.isAnswered = true;
    return this.errors ? { errors: this.errors, data } : { data };
  }

  /** The root fields of a mutation, from the one at `from`. `wait` is there once one of them has had to wait. */
  private executeSerially(root: Selection, result: Record<string, unknown>, from: number, wait?: Pending): unknown {
    for (let position = from; position < root.steps.length; position++) {
      const step = root.steps[position]!;
      const value = (result[step.key] = this.executeField(step, this.rootValue, undefined));
      if (!(value instanceof Pending)) continue;
      const whole = wait ?? new Pending();
      whenSettled(value, (outcome) => {
        if (outcome instanceof Thrown) return whole.settle(outcome);
        result[step.key] = outcome;
        try {
          if (this.executeSerially(root, result, position + 1, whole) === result) whole.settle(result);
        } catch (error) {
          whole.settle(new Thrown(error));
        }
      });
      return whole;
    }
    return result;
  }

  /** `value` may be a view, as well as anything that a resolver can have as its source. */
  executeSelection(selection: Selection, value: unknown, path: Path): unknown {
    const view = value instanceof View ? value : ViewSource.viewOf(value);
    const complete = typeof value === "object" && value !== null && selection.shortcuts.completions.for(view);
    return complete ? complete(this, value, path, view) : this.executeFields(selection, asSource(value), path);
  }

  private executeFields(selection: Selection, source: unknown, path: Path): unknown {
    const result = { ...selection.template };
    let container: Container | undefined;
    try {
      for (const step of selection.steps) {
        const value = (result[step.key] = this.executeField(step, source, path));
        if (value instanceof Place) (container ??= new Container()).add(step.key, value);
      }
    } catch (error) {
      return this.failObject(container, error);
    }
    return container ? container.completing(result) : result;
  }

  /** `container` has the earlier fields of the object that are still waiting. */
  failObject(container: Container | undefined, error: unknown): Pending {
    if (container && this.habits.waitsForSiblings) return container.failingWith(error);
    throw error;
  }

  /** `resolve` stands in for the field's resolver where generated code has done a part of its work. */
  executeField(
    step: Step,
    source: unknown,
    parentPath: Path,
    resolve = step.definition.resolve ?? defaultFieldResolver,
  ): unknown {
    const path = { prev: parentPath, key: step.key, typename: step.parent.type.name };
    const info = this.infoOf(step, path);
    let value: unknown;
    try {
      value = resolve(source, step.argumentsFor(this.variables), this.context, info);
    } catch (error) {
      return this.recover(error, step, step.output, path);
    }
    return this.completePlace(step, step.output, info, path, value);
  }

  /** Completes the value of a field or of a list's item, which may be a promise. A wait that it gives is a `Place`. */
  completePlace(step: Step, output: Output, info: GraphQLResolveInfo, path: ResponsePath, value: unknown): unknown {
    let completed: unknown;
    try {
      if (value instanceof View && output.kind === "object" && !output.of.isTypeOf) {
        completed = this.executeSelection(step.selectionOf(output.of), value, path);
      } else if (isThenable(value)) completed = this.completeLater(step, output, info, path, value);
      else completed = completeValue(this, step, output, info, path, value);
    } catch (error) {
      return this.recover(error, step, output, path);
    }
    return completed instanceof Pending ? this.placeFor(completed, step, output, path) : completed;
  }

  // These two are apart from `completePlace`, which would otherwise allocate for their closures on every call.

  private completeLater(
    step: Step,
    output: Output,
    info: GraphQLResolveInfo,
    path: ResponsePath,
    promise: PromiseLike<unknown>,
  ): Outcome {
    return afterPromise(promise, (value) =>
      this.isAnswered && this.habits.stopsAtResponse ? null : completeValue(this, step, output, info, path, value),
    );
  }

  private placeFor(wait: Pending, step: Step, output: Output, path: ResponsePath): Place {
    return new Place(wait, (error) => this.recover(error, step, output, path));
  }

  /** Reports the error and gives `null` for its place, or throws it for the place above. */
  private recover(thrown: unknown, step: Step, { isNonNull }: Output, path: ResponsePath): null {
    for (const cause of this.habits.errorsOf(thrown, typeof path.key === "string")) {
      const error = locatedError(cause, step.nodes, responsePathAsArray(path));
      if (isNonNull || this.habits.isCritical(error)) throw error;
      this.report(error, path);
    }
    return null;
  }

  private report(error: GraphQLError, path: Path): void {
    if (!this.habits.reportsHiddenErrors) {
      const nulled = (this.nulled ??= new Set());
      for (let step = path; step; step = step.prev) if (nulled.has(step)) return;
      if (nulled.has(undefined)) return;
      nulled.add(path);
    }
    (this.errors ??= []).push(error);
  }

  /** What translates the object at `path`, if a bridge supplied it and its document has anything to translate. */
  translationAt(path: Path): unknown {
    const request = { operation: this.plan.operation, path, variableValues: this.variables };
    return supplyAt(path, request as GraphQLResolveInfo)?.translation;
  }

  private infoOf({ definition, nodes, parent, receiver }: Step, path: ResponsePath): GraphQLResolveInfo {
    const { schema, scope, operation } = this.plan;
    const info: DirectInfo & Partial<InfoHelpers> = {
      fieldName: definition.name,
      fieldNodes: nodes,
      returnType: definition.type,
      parentType: parent.type,
      path,
      schema,
      fragments: scope.fragments as GraphQLResolveInfo["fragments"],
      rootValue: this.rootValue,
      operation,
      variableValues: this.variables,
    };
    if (this.helpers) {
      info.getAbortSignal = this.helpers.getAbortSignal;
      info.getAsyncHelpers = this.helpers.getAsyncHelpers;
    }
    if (receiver) info[RECEIVER] = receiver;
    return info;
  }
}
