/** The request's part of a record. A client's password is as much a credential as the server's key. */
import { getOperationAST, Kind, parse, visit } from "graphql";
import type { ArgumentNode, DocumentNode, ObjectFieldNode, ValueNode, VariableDefinitionNode } from "graphql";
import { namesSecret, REDACTED } from "../../../support/secrets.js";
import type { OperationRecord } from "../record.js";
import type { Censor } from "./censor.js";

const LONGEST_NAME = 200;
const STRING = /"""[^]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?/g;

export interface GraphQLRequest {
  query: string;
  operationName?: string | null;
  variables?: Readonly<Record<string, unknown>> | null;
}

type QueryParts = Pick<OperationRecord, "kind" | "name" | "query" | "variables">;

/** Also tells `censor` of the request's secrets, and of its other values. */
export function describeQuery({ query, operationName, variables }: GraphQLRequest, censor: Censor): QueryParts {
  const document = parsedOrNot(query);
  const { values, names } = document ? secretsIn(document, censor) : { values: [], names: new Set<string>() };
  const given = Object.entries(variables ?? {}).map(([name, value]): [string, unknown] => {
    censor.addNamed({ [names.has(name) ? "secret" : name]: value });
    return [name, names.has(name) ? REDACTED : value];
  });

  let text = query;
  for (const { loc } of values.toSorted((a, b) => b.loc!.start - a.loc!.start)) {
    text = `${text.slice(0, loc!.start)}"${REDACTED}"${text.slice(loc!.end)}`;
  }
  // In a text that does not parse, nothing tells which of its strings is a password.
  if (!document) {
    text = text.replace(STRING, (string) => {
      // The syntax error may quote it.
      censor.addNamed({ secret: string.replace(/^"+|"+$/g, "") });
      return `"${REDACTED}"`;
    });
  }

  const operation = document && getOperationAST(document, operationName);
  const roots = operation?.selectionSet.selections.flatMap((node) => (node.kind === Kind.FIELD ? node.name.value : []));
  return {
    kind: operation?.operation ?? "query",
    name: (operation?.name?.value ?? (roots?.length ? `{ ${roots.join(" ")} }` : "(unnamed)")).slice(0, LONGEST_NAME),
    query: censor.query(text),
    variables: given.length > 0 ? censor.result(Object.fromEntries(given)) : undefined,
  };
}

/** The values that are written under a name such as `password`, and the names of the variables that are used there. */
function secretsIn(document: DocumentNode, censor: Censor): { values: ValueNode[]; names: Set<string> } {
  const values: ValueNode[] = [];
  const names = new Set<string>();
  const hide = (value: ValueNode): false => {
    if (value.kind !== Kind.VARIABLE) values.push(value);
    const learn = ({ value: secret }: { value: string }): void => censor.addNamed({ secret });
    visit(value, { Variable: ({ name }) => void names.add(name.value), StringValue: learn, IntValue: learn });
    return false;
  };
  const named = ({ name, value }: ArgumentNode | ObjectFieldNode): false | undefined =>
    namesSecret(name.value) ? hide(value) : undefined;
  const plain = ({ value }: { value: string }): void => censor.addClientValue(value);
  const definitions: VariableDefinitionNode[] = [];
  visit(document, {
    Argument: named,
    ObjectField: named,
    VariableDefinition: (definition) => (definitions.push(definition), false),
    Field({ alias, name }) {
      if (alias && namesSecret(name.value)) censor.secretAliases.add(alias.value);
    },
    StringValue: plain,
    IntValue: plain,
    FloatValue: plain,
    EnumValue: plain,
  });
  for (const { variable, defaultValue } of definitions) {
    if (defaultValue && (names.has(variable.name.value) || namesSecret(variable.name.value))) hide(defaultValue);
    else if (defaultValue) visit(defaultValue, { ObjectField: named });
  }
  return { values, names };
}

function parsedOrNot(query: string): DocumentNode | undefined {
  try {
    return parse(query);
  } catch {
    return undefined;
  }
}
