/** Compares the parameters and the body that a call sends with those that its operation takes. */
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import type { Api, Operation, Parameter, Schema } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import type { ApiFault, ApiFaults } from "./faults.js";
import { itemSchemasOf, propertiesOf, requiredKeysOf, schemasAt, shapesOf } from "./schemas.js";
import { formsOf, itemsOf, memberOf, type Form, type ObjectForm, type ReplyValue } from "./values.js";

export interface WiredRequest {
  node: Node;
  query: ReplyValue;
  body: ReplyValue;
  headers: ReplyValue;
  cookies: ReplyValue;
  /** The member that a batch turns into a list. */
  batched: string | undefined;
}

/** The client sets the first ones itself, and OpenAPI says to ignore a parameter that describes the last three. */
const AUTOMATIC_HEADER =
  /^(?:host|connection|content-length|user-agent|accept-encoding|accept|content-type|authorization)$/i;

/** An input type can hold itself, and a wired object a copy of itself. */
const DEEPEST_MEMBER = 32;

export function labelOf({ method, path }: Operation): string {
  return `${method.toUpperCase()} ${path}`;
}

export class RequestCheck {
  private readonly found: ApiFault[] = [];
  private readonly compared = new Map<Schema, Set<Form>>();
  private readonly label: string;

  constructor(
    private readonly request: WiredRequest,
    private readonly operation: Operation,
    private readonly api: Api,
    private readonly faults: ApiFaults,
  ) {
    this.label = labelOf(operation);
  }

  run(): ApiFault[] {
    this.checkSentParameters();
    for (const parameter of this.operation.parameters) {
      if (!parameter.required || this.maySend(parameter)) continue;
      const cause = `${this.label} needs the ${parameter.in} parameter ${quote(parameter.name)}, which is not sent.`;
      this.add("missing-parameter", undefined, cause);
    }
    this.checkBody();
    return this.found;
  }

  private add(code: ApiFault["code"], node: Node | undefined, cause: string, cure?: string): void {
    this.found.push(this.faults.add({ code, node: node ?? this.request.node, cause, cure }));
  }

  private checkSentParameters(): void {
    const taken = this.operation.parameters.filter((parameter) => parameter.in === "query");
    for (const { key, form, node } of keysSentBy(this.request.query)) {
      if (taken.some((parameter) => takes(parameter, key)) || this.isCredential(key, "query")) continue;
      // A tool block sends its parameters to every operation, and it is enough that some take them.
      const isTakenElsewhere = (): boolean =>
        this.api.operations.some(({ parameters }) => parameters.some((one) => one.in === "query" && one.name === key));
      if (this.isInToolBlock(node) && isTakenElsewhere()) continue;
      if (new URLSearchParams(this.operation.path.split("?")[1]).has(key)) continue;
      const elsewhere = this.operation.parameters.find(({ name }) => name === key);
      const cure = elsewhere
        ? `It is a ${elsewhere.in} parameter.`
        : this.faults.suggest(key, () => taken.map(({ name }) => name));
      this.add("unknown-parameter", node, `${this.label} has no query parameter ${quote(key)}${sentBy(form)}.`, cure);
    }
  }

  private maySend(parameter: Parameter): boolean {
    const { query, headers, cookies } = this.request;
    const { name, in: place } = parameter;
    const has = (holder: ReplyValue, fits: (key: string) => boolean): boolean =>
      holder.forms.some(({ kind }) => kind !== "object") || keysSentBy(holder).some(({ key }) => fits(key));
    const hasHeader = (wanted: string): boolean => has(headers, (key) => key.toLowerCase() === wanted.toLowerCase());
    if (place === "query") return has(query, (key) => takes(parameter, key)) || isSpread(parameter);
    if (place === "header") return AUTOMATIC_HEADER.test(name) || hasHeader(name);
    return place === "path" || hasHeader("cookie") || has(cookies, (key) => key === name) || isSpread(parameter);
  }

  private checkBody(): void {
    const { body: sent } = this.request;
    const { body, method } = this.operation;
    if (!body || body.contents.length === 0 || method === "get" || method === "head") return;
    const schemas = body.contents.map(({ schema }) => schema);
    if (sent.forms.length > 0) return this.checkMembers(sent, schemas, []);
    if (!body.required) return;
    const keys = schemas[0] ? requiredKeysOf(schemas[0]).map(quote) : [];
    const cause = `${this.label} needs a body${keys.length > 0 ? ` with ${keys.join(", ")}` : ""}, which is not sent.`;
    this.add("missing-body-member", undefined, cause);
  }

  /** `candidates` are the schemas of which the value has to fit one. `above` is where the value is written. */
  private checkMembers(value: ReplyValue, candidates: (Schema | undefined)[], path: string[], above?: Node): void {
    const schemas = candidates.filter((schema) => schema !== undefined);
    if (schemas.length === 0 || schemas.length < candidates.length || path.length > DEEPEST_MEMBER) return;
    const compared = entryOf(this.compared, schemas[0]!.core, () => new Set<Form>());
    if (value.forms.every((form) => compared.has(form))) return;
    for (const form of value.forms) compared.add(form);

    const nameOf = (key: string): string => quote([...path, key].join(".").replaceAll(".[]", "[]"));
    const sent = keysSentBy(value);
    for (const { key, form, node = above } of sent) {
      // A form may spell a nested member as `owner[name]`.
      const inner = [...new Set([key, stemOf(key)])].flatMap((name) =>
        schemas.flatMap((one) => schemasAt(one, name, "request")),
      );
      if (inner.length > 0) {
        const isReshaped = key !== stemOf(key) || (path.length === 0 && key === this.request.batched);
        if (!isReshaped) this.checkMembers(memberOf(value, key), inner, [...path, key], node);
        continue;
      }
      const known = schemas.flatMap((schema) => [...propertiesOf(schema).keys()]);
      if (known.some((name) => stemOf(name) === key) || this.isCredential(key, "body")) continue;
      const isParameter =
        path.length === 0 && this.operation.parameters.some((one) => one.in === "query" && one.name === key);
      const cure = isParameter ? "It is a query parameter." : this.faults.suggest(key, () => known);
      const cause = `The body of ${this.label} has no member ${nameOf(key)}${sentBy(form)}.`;
      this.add("unknown-body-member", node, cause, cure);
    }
    if (value.forms.every(({ kind }) => kind === "object")) {
      const [required, ...others] = schemas.map(requiredKeysOf) as [string[], ...string[][]];
      for (const key of required) {
        if (sent.some((one) => stemOf(one.key) === stemOf(key)) || !others.every((keys) => keys.includes(key)))
          continue;
        this.add("missing-body-member", above, `The body of ${this.label} needs ${nameOf(key)}, which is not sent.`);
      }
    }
    if (formsOf(value, "list").length > 0) {
      this.checkMembers(itemsOf(value), schemas.flatMap(itemSchemasOf), [...path, "[]"], above);
    }
  }

  private isCredential(key: string, place: string): boolean {
    const schemes = [...this.api.securitySchemes.values()];
    return schemes.some((scheme) => scheme.kind === "apiKey" && scheme.name === key && scheme.in === place);
  }

  private isInToolBlock(node: Node | undefined): boolean {
    return node !== undefined && this.faults.context.wiring.blockOf(node).kind === "tool";
  }
}

/** A key that is always null is not sent. */
function keysSentBy(value: ReplyValue): { key: string; form: ObjectForm; node: Node | undefined }[] {
  return formsOf(value, "object").flatMap((form) =>
    form.keys
      .filter((key) => form.member(key).forms.length > 0)
      .map((key) => ({ key, form, node: form.placeOf?.(key) })),
  );
}

function sentBy({ typeName }: ObjectForm): string {
  return typeName === undefined ? "" : `, which comes from ${typeName}`;
}

/** The `filter` of `filter[year]` and of `filter[]`. */
function stemOf(name: string): string {
  return name.replace(/\[.*/s, "");
}

/** Whether the parameter is an object whose members are sent under their own names. */
function isSpread({ style, explode, schema }: Parameter): boolean {
  return style === "form" && explode && shapesOf(schema).some(({ kind }) => kind === "object");
}

function takes(parameter: Parameter, key: string): boolean {
  const { name, schema } = parameter;
  if (name === key || name === stemOf(key) || stemOf(name) === key) return true;
  return isSpread(parameter) && schemasAt(schema, key, "request").length > 0;
}
