/** What the OpenAPI document of a tool block says of a call's input and of its reply. The check matches the two up. */
import type { CheckContext } from "../../check/context.js";
import type { ToolCall } from "../../check/facts/tool-input.js";
import type { HandleCall } from "../../check/facts/wiring.js";
import { OpenApiFacts } from "../../check/openapi/facts.js";
import { labelOf } from "../../check/openapi/requests.js";
import { itemSchemasOf, propertiesOf, shapesOf, type Direction } from "../../check/openapi/schemas.js";
import type { Form, ReplyValue } from "../../check/openapi/values.js";
import type { Operation, Parameter, Schema } from "../../openapi/model.js";
import { OpenApiError } from "../../openapi/node.js";
import { isRead } from "../../std/http/settings.js";
import type { Project, TiedApi } from "./project.js";
import { anyOf, UNKNOWN, type KnownMember, type KnownShape } from "./shape.js";

/** Lists may be of themselves, so a type's name stops at this many brackets. */
const DEEPEST_LIST = 4;

export class ApiShapes {
  private readonly facts: OpenApiFacts;

  constructor(
    private readonly project: Project,
    private readonly context: CheckContext,
  ) {
    this.facts = new OpenApiFacts(context, project.apis);
    context.inputs.addUnread();
  }

  resultOf(node: HandleCall["node"]): KnownShape {
    return readOr(UNKNOWN, () =>
      anyOf(this.context.inputs.callsOf(node).map((call) => this.ofValue(this.facts.resultOf(call)))),
    );
  }

  /** `spell` gives the text for a placeholder of a path. */
  inputOf(node: HandleCall["node"], spell: (parameter: string) => string): KnownShape {
    return readOr(UNKNOWN, () => anyOf(this.context.inputs.callsOf(node).map((call) => this.requestOf(call, spell))));
  }

  private tiedTo(call: ToolCall): TiedApi | undefined {
    const api = this.facts.apiOf(call);
    return [...this.project.inputs.apis!.values()].find((each) => each.api === api);
  }

  private requestOf(call: ToolCall, spell: (parameter: string) => string): KnownShape {
    const [tied, { http }] = [this.tiedTo(call), call];
    if (!tied || !http) return UNKNOWN;
    const chosen = this.facts.operationsOf(call);
    const paths = Object.entries(http.methods).map(([key, method]) => {
      const fitting = tied.api.operations.filter((operation) => !method || operation.method === method.toLowerCase());
      const toMember = (operation: Operation): KnownMember => ({
        name: JSON.stringify(operation.path),
        text: JSON.stringify(operation.path.replace(/\{([^{}]*)\}/g, (_, name: string) => `{${spell(name)}}`)),
        signature: labelOf(operation),
        doc: [operation.summary, operation.description].filter(Boolean).join("\n\n"),
        isDeprecated: operation.deprecated,
        isWritten: chosen.includes(operation),
        ...located(tied, operation.pointer),
      });
      return under([key], { values: () => fitting.map(toMember) });
    });

    const parts = chosen.flatMap(({ parameters, body, method }) => {
      const at = (place: Parameter["in"]): KnownShape => ({
        members: () => parameters.filter((each) => each.in === place).map((each) => this.parameter(each, tied)),
      });
      const content = anyOf(
        (body?.contents ?? []).flatMap(({ schema }) => (schema ? this.ofSchema(schema, "request", tied) : [])),
      );
      return [
        under([...http.settings, "query"], at("query")),
        under([...http.settings, "body"], content),
        under([...http.settings, "cookies"], at("cookie")),
        under(["headers"], at("header")),
        ...(http.ownKeys ? [isRead(method.toUpperCase()) ? at("query") : content] : []),
      ];
    });
    return anyOf([...paths, ...parts]);
  }

  private parameter(
    { name, schema, required, description, deprecated, pointer }: Parameter,
    tied: TiedApi,
  ): KnownMember {
    const signature = `${name}: ${typeOf(schema)}${required ? ", required" : ""}`;
    const shape = (): KnownShape => this.ofSchema(schema, "request", tied);
    return { name, signature, doc: description, isDeprecated: deprecated, shape, ...located(tied, pointer) };
  }

  private ofValue({ forms }: ReplyValue): KnownShape {
    const ofForm = (form: Form): KnownShape => {
      if (form.kind === "reply") {
        const { node } = form.origin;
        const [call] = this.context.inputs.callsOf(node.kind === "call" ? node.callee : (node as HandleCall["node"]));
        return this.ofSchema(form.schema, "reply", this.tiedTo(call!)!);
      }
      if (form.kind === "list") return { element: () => readOr(UNKNOWN, () => this.ofValue(form.items())) };
      if (form.kind !== "object") return UNKNOWN;
      const toMember = (name: string): KnownMember => ({
        name,
        shape: () => readOr(UNKNOWN, () => this.ofValue(form.member(name))),
      });
      return { members: () => form.keys.map(toMember) };
    };
    return anyOf(forms.map(ofForm));
  }

  private ofSchema(schema: Schema, direction: Direction, tied: TiedApi): KnownShape {
    const toMember = ([name, property]: [string, Schema]): KnownMember => ({
      name,
      signature: `${name}: ${typeOf(property)}`,
      doc: property.notes.description,
      isDeprecated: property.notes.deprecated,
      isHidden: direction === "reply" ? property.notes.writeOnly : property.notes.readOnly,
      shape: () => this.ofSchema(property, direction, tied),
      ...located(tied, property.pointer),
    });
    const constants = (): KnownMember[] =>
      shapesOf(schema).flatMap((shape) =>
        (shape.kind === "scalar" ? (shape.values ?? []) : []).map((value) => ({ name: JSON.stringify(value) })),
      );
    return {
      type: () => readOr(undefined, () => typeOf(schema)),
      members: () => readOr([], () => [...propertiesOf(schema)].map(toMember)),
      element: () =>
        readOr(UNKNOWN, () =>
          anyOf(itemSchemasOf(schema).flatMap((item) => (item ? this.ofSchema(item, direction, tied) : []))),
        ),
      values: () => readOr([], constants),
    };
  }
}

/** A document's schemas are read on demand, and one may turn out to be unreadable. The diagnostics say so. */
function readOr<Result>(otherwise: Result, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof OpenApiError) return otherwise;
    throw error;
  }
}

function located(tied: TiedApi, pointer: string): Pick<KnownMember, "identity" | "place"> {
  return { identity: `${tied.name}${pointer}`, place: () => tied.placeOf(pointer) };
}

/** The shape of an object that has `shape` at `path`. The tool's own description says whether the keys are offered. */
function under(path: readonly string[], shape: KnownShape): KnownShape {
  return path.reduceRight<KnownShape>(
    (inner, name) => ({ members: () => [{ name, isHidden: true, shape: () => inner }] }),
    shape,
  );
}

function typeOf({ core: { name, shape } }: Schema, depth = 0): string {
  if (name !== undefined) return name;
  if (shape.kind === "list") return `[${depth < DEEPEST_LIST ? typeOf(shape.items, depth + 1) : "…"}]`;
  return shape.kind === "scalar" ? shape.type : shape.kind === "choice" ? "one of several" : shape.kind;
}
