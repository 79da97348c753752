/** One field of one object, from the call of its resolver until its value is complete. */
import type { GraphQLResolveInfo as Info, OperationDefinitionNode, ResponsePath } from "graphql";
import type { InputGenerator } from "../../engines/closures/closures.js";
import { generateInput } from "../../engines/codegen/linked.js";
import { isThenable } from "../../support/promises.js";
import type { RequestNotes } from "../operation/notes.js";
import type { Asker } from "../resolvers/asker.js";
import type { Receiver } from "../resolvers/direct.js";
import { completeValue } from "./completion.js";
import type { Execution } from "./execution.js";
import type { InfoHelpers } from "./hosts.js";
import type { FieldStep, Output } from "./selections.js";
import { ValueWait, Wait, type Place } from "./waiting.js";

/** It is also the field's wait, so that a row which has to wait keeps as few objects as it can. */
export class FieldCall extends ValueWait implements Asker, Place {
  private madeInfo: Info | undefined = undefined;

  constructor(
    readonly execution: Execution,
    readonly step: FieldStep,
    readonly path: ResponsePath,
  ) {
    super();
  }

  get context(): unknown {
    return this.execution.context;
  }

  get operation(): OperationDefinitionNode {
    return this.step.parent.plan.operation;
  }

  get returnType(): Info["returnType"] {
    return this.step.definition.type;
  }

  get notes(): RequestNotes {
    return this.execution.notes;
  }

  get receiver(): Receiver | undefined {
    return this.step.receiver;
  }

  get inputGenerator(): InputGenerator {
    return generateInput;
  }

  /** Our own resolvers need none for the usual values. */
  get info(): Info {
    return (this.madeInfo ??= this.makeInfo());
  }

  later(): this {
    this.place = this;
    return this;
  }

  /** Takes what the resolver has returned. Gives the finished value or a wait, or throws for the place above. */
  finish(value: unknown): unknown {
    if (value === this) return this;
    let completed: unknown;
    try {
      if (isThenable(value)) return this.later().follow(Promise.resolve(value));
      completed = completeValue(this, this.step.output, this.path, value);
    } catch (error) {
      return this.recover(error);
    }
    if (completed instanceof Wait) completed.place = this;
    return completed;
  }

  /** The same for an item of the field's list, which may be a promise too. */
  finishItem(output: Output, path: ResponsePath, item: unknown): unknown {
    const { execution, step } = this;
    let completed: unknown;
    try {
      if (isThenable(item)) return this.awaitItem(output, path, item);
      completed = completeValue(this, output, path, item);
    } catch (error) {
      return execution.recover(error, step, output, path);
    }
    return execution.placed(completed, step, output, path);
  }

  recover(error: unknown): null {
    return this.execution.recover(error, this.step, this.step.output, this.path);
  }

  protected complete(value: unknown): unknown {
    return this.completeLate(this.step.output, this.path, value);
  }

  private awaitItem(output: Output, path: ResponsePath, promise: PromiseLike<unknown>): unknown {
    const wait = Wait.after(promise, (item) => this.completeLate(output, path, item));
    return this.execution.placed(wait, this.step, output, path);
  }

  private completeLate(output: Output, path: ResponsePath, value: unknown): unknown {
    const { isAnswered, habits } = this.execution;
    return isAnswered && habits.stopsAtResponse ? null : completeValue(this, output, path, value);
  }

  private makeInfo(): Info {
    const { definition, nodes, parent } = this.step;
    const { schema, scope, operation } = parent.plan;
    const { rootValue, variables, helpers } = this.execution;
    const info: Info & Partial<InfoHelpers> = {
      fieldName: definition.name,
      fieldNodes: nodes,
      returnType: definition.type,
      parentType: parent.type,
      path: this.path,
      schema,
      fragments: scope.fragments as Info["fragments"],
      rootValue,
      operation,
      variableValues: variables,
    };
    if (helpers) {
      info.getAbortSignal = helpers.getAbortSignal;
      info.getAsyncHelpers = helpers.getAsyncHelpers;
    }
    return info;
  }
}
