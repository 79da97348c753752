/** The `info` that a resolver gets. */
import type { GraphQLResolveInfo as Info, ResponsePath } from "graphql";
import { RECEIVER, type Receiver } from "../resolvers/direct.js";
import type { Execution } from "./execution.js";
import type { InfoHelpers } from "./hosts.js";
import type { FieldStep } from "./selections.js";

export function infoOf(execution: Execution, step: FieldStep, path: ResponsePath): Info {
  return step.receiver ? new OwnInfo(execution, step, path) : plainInfo(execution, step, path);
}

function plainInfo(execution: Execution, { definition, nodes, parent }: FieldStep, path: ResponsePath): Info {
  const { schema, scope, operation } = parent.plan;
  const info: Info & Partial<InfoHelpers> = {
    fieldName: definition.name,
    fieldNodes: nodes,
    returnType: definition.type,
    parentType: parent.type,
    path,
    schema,
    fragments: scope.fragments as Info["fragments"],
    rootValue: execution.rootValue,
    operation,
    variableValues: execution.variables,
  };
  const { helpers } = execution;
  if (helpers) {
    info.getAbortSignal = helpers.getAbortSignal;
    info.getAsyncHelpers = helpers.getAsyncHelpers;
  }
  return info;
}

/** The same for our own resolvers. It is a class for the reason that docs/architecture.md gives under "What waits". */
class OwnInfo implements Info, Partial<InfoHelpers> {
  readonly fieldName;
  readonly fieldNodes;
  readonly returnType;
  readonly parentType;
  readonly path;
  readonly schema;
  readonly fragments;
  readonly rootValue;
  readonly operation;
  readonly variableValues;
  readonly getAbortSignal;
  readonly getAsyncHelpers;
  readonly [RECEIVER]: Receiver | undefined;

  constructor(execution: Execution, { definition, nodes, parent, receiver }: FieldStep, path: ResponsePath) {
    const { plan } = parent;
    this.fieldName = definition.name;
    this.fieldNodes = nodes;
    this.returnType = definition.type;
    this.parentType = parent.type;
    this.path = path;
    this.schema = plan.schema;
    this.fragments = plan.scope.fragments as Info["fragments"];
    this.rootValue = execution.rootValue;
    this.operation = plan.operation;
    this.variableValues = execution.variables;
    this.getAbortSignal = execution.helpers?.getAbortSignal;
    this.getAsyncHelpers = execution.helpers?.getAsyncHelpers;
    this[RECEIVER] = receiver;
  }
}
