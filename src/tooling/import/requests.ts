/** An operation's parameters and body, as the arguments of a field and the input of its `std.rest` call. */
import type { RequestBody, Content, Operation, Parameter } from "../../openapi/model.js";
import { isProtectedKey } from "../../support/keys.js";
import { json, scalar, type MemberDraft } from "./drafts.js";
import { camelCase, memberCandidates, Namespace, pascalCase } from "./names.js";
import { UNTYPED } from "./readings.js";
import { descriptionOf, onlyValueOf, type Types } from "./types.js";
import { escaped, keyText, literal, objectText, type WrittenMember } from "./wiring-text.js";

/** The operation can't be a field. The message says why. */
export class LeftOut extends Error {}

export interface ImportedRequest {
  args: MemberDraft[];
  entries: WrittenMember[];
  /** Values that the path's placeholders read, since a placeholder can hold no call. */
  aliases: WrittenMember[];
}

export interface RequestOptions {
  /** What the names of its types start with. */
  label: string;
  /** Whether the tool block or paging sets the parameter. */
  isProvided: (parameter: Parameter) => boolean;
  /** The sources of parameters that a link sets. */
  sources?: Map<Parameter, string>;
  reservedNames: string[];
  /** What the tool block sets. */
  credentials: WrittenMember[];
}

const METHODS = ["get", "head", "post", "put", "patch", "delete", "options"];
/** The first two follow from the body and the reply, and the others from the connection. */
const AUTOMATIC_HEADERS = /^(?:accept|content-type|content-length|host|connection|transfer-encoding|accept-encoding)$/i;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const PLACEHOLDER = /\{([^{}]+)\}/;
const HOLDERS = { query: "query", header: "headers", cookie: "cookies" };
const LIST_STYLES: Partial<Record<string, string>> = { spaceDelimited: "space", pipeDelimited: "pipe" };

export const isJson = (mediaType: string): boolean => /^[^;]*[/+]json\s*(?:;|$)/i.test(mediaType);
export const isText = (mediaType: string): boolean =>
  /^text\/|^[^;]*[/+-](?:xml|yaml|jwt|sdp|sql|graphql|javascript|ndjson|jsonl)\s*(?:;|$)/i.test(mediaType);
export const isHeaderName = (name: string): boolean => HEADER_NAME.test(name) && !isProtectedKey(name.toLowerCase());

/** Decided before any type is made, so that an operation which is left out leaves none behind. */
export function refuseUnsendable({ method, path, parameters, body }: Operation): void {
  if (!METHODS.includes(method)) throw new LeftOut(`std.rest doesn't send ${method.toUpperCase()}`);
  if (/^\/\/|^[a-z]+:\/\/|(?:^|[/\\])(?:\.|%2e){1,2}(?:[/\\;?#]|$)/i.test(path))
    throw new LeftOut("its path leads out of the base URL");
  if (body?.required && isRead(method) && body.contents.length > 0)
    throw new LeftOut(`it needs a body, which a ${method.toUpperCase()} can't have`);
  const unnamed = parameters.find((parameter) => parameter.required && !canBeSent(parameter));
  if (unnamed)
    throw new LeftOut(`its ${unnamed.in} parameter ${JSON.stringify(unnamed.name)} has a name that can't be sent`);
}

const isRead = (method: string): boolean => method === "get" || method === "head";

function canBeSent({ name, in: place }: Parameter): boolean {
  return place === "path" || (place === "query" ? !isProtectedKey(name) : isHeaderName(name));
}

export function requestOf(operation: Operation, types: Types, options: RequestOptions): ImportedRequest {
  return new RequestBuilder(operation, types, options).build();
}

class RequestBuilder {
  private readonly request: ImportedRequest = { args: [], entries: [], aliases: [] };
  private readonly names: Namespace;
  private readonly listStyles = new Map<string, string>();

  constructor(
    private readonly operation: Operation,
    private readonly types: Types,
    private readonly options: RequestOptions,
  ) {
    this.names = new Namespace(["constructor", "prototype", ...options.reservedNames]);
  }

  build(): ImportedRequest {
    const { method, parameters, body } = this.operation;
    const { entries } = this.request;
    entries.push([method, this.path()]);
    const sent = parameters.filter(
      (one) =>
        canBeSent(one) && !this.options.isProvided(one) && !(one.in === "header" && AUTOMATIC_HEADERS.test(one.name)),
    );
    for (const place of ["query", "header", "cookie"] as const) {
      const members = sent.filter((one) => one.in === place).map((one) => this.member(one));
      const spreads = members.filter(([key]) => key === "...");
      // This replaces what the tool block put there, which is wired again. It goes first, so that a client's key can
      // replace no other parameter.
      if (spreads.length > 0)
        entries.push(
          [HOLDERS[place], objectText(spreads)],
          ...this.options.credentials.filter(([key]) => key.startsWith(`${HOLDERS[place]}.`)),
        );
      for (const [key, value] of members) if (key !== "...") entries.push([`${HOLDERS[place]}.${key}`, value]);
    }
    if (body && !isRead(method)) this.body(body);

    const styles = new Set(this.listStyles.values());
    const unusual = [...this.listStyles].filter(([, style]) => style !== "repeat");
    if (unusual.length === 0) return this.request;
    entries.push([
      "arrays",
      styles.size === 1
        ? literal(unusual[0]![1])
        : objectText(unusual.map(([name, style]) => [keyText(name), literal(style)])),
    ]);
    return this.request;
  }

  private path(): string {
    // A fragment is how some documents give one path and method two operations. It is never sent.
    const path = this.operation.path.replace(/#[^{}]*$/, "").replace(/^(?!\/)/, "/");
    const placeholders = new Map<string, string>();
    const parts = path.split(PLACEHOLDER).map((part, at) => {
      if (at % 2 === 0) return escaped(part);
      if (!placeholders.has(part)) placeholders.set(part, this.placeholder(part));
      return placeholders.get(part)!;
    });
    return `"${parts.join("")}"`;
  }

  private placeholder(name: string): string {
    const parameter = this.operation.parameters.find((one) => one.in === "path" && one.name === name);
    if (!parameter) return `{${this.argument(memberCandidates(name), { type: scalar("String"), isRequired: true })}}`;
    const { style, explode } = parameter;
    const { kind } = this.types.readings.of(parameter.schema, "text");
    const isObject = kind === "fields" || kind === "map";
    const start = style === "label" ? "." : style !== "matrix" ? "" : isObject && explode ? ";" : `;${name}=`;
    let source = this.source(parameter);
    if (style === "json") source = `json.stringify(${source})`;
    else if (kind === "list" || isObject) {
      const separator = explode && start !== "" ? `, separator: ${literal(start)}` : "";
      source = `arr.join(${isObject ? pairsOf(source, explode) : source}${separator})`;
    }
    if (/^(?:input|parent)(?:\.[\w-]+)+$/.test(source)) return `${escaped(start)}{${source}}`;
    const alias = `${camelCase(name)}Text${this.request.aliases.length || ""}`;
    this.request.aliases.push([alias, source]);
    return `${escaped(start)}{${alias}}`;
  }

  private member(parameter: Parameter): WrittenMember {
    const { name, style, explode, schema } = parameter;
    const key = keyText(parameter.in === "header" ? name.toLowerCase() : name);
    const source = this.source(parameter);
    const { kind } = this.types.readings.of(schema, "text");
    const isObject = kind === "fields" || kind === "map" || (kind === "json" && schema.shape.kind === "object");
    if (style === "json") return [key, `json.stringify(${source})`];
    if (style === "tabDelimited" && kind === "list") return [key, `arr.join(${source}, separator: "\\t")`];
    if (isObject && style === "form" && explode && parameter.in !== "header") return ["...", source];
    if (isObject && style === "deepObject" && parameter.in === "query") return [key, source];
    if (parameter.in === "query" && (isObject || kind === "list"))
      this.listStyles.set(name, listStyleOf(name, parameter));
    return [key, isObject ? pairsOf(source, explode) : source];
  }

  private source(parameter: Parameter): string {
    const { name, schema, required, deprecated } = parameter;
    const only = required ? onlyValueOf(schema) : undefined;
    const fixed = this.options.sources?.get(parameter) ?? (only === undefined ? undefined : literal(only));
    if (fixed !== undefined) return fixed;
    const place = { label: this.options.label + pascalCase(name), sharedLabel: name };
    const type = this.types.of(schema, parameter.style === "json" ? "input" : "text", place);
    // Without a type, a parameter is still text in the end.
    const isUntyped = type.kind === "scalar" && type.reason === UNTYPED && parameter.style !== "json";
    const candidates = [
      ...(parameter.in === "header" && /^x-./i.test(name) ? [camelCase(name.slice(2))] : []),
      ...memberCandidates(name),
    ];
    return this.argument([...candidates, camelCase(`${name} ${parameter.in}`)], {
      type: isUntyped ? scalar("String") : type,
      isRequired: required,
      isDeprecated: deprecated,
      description: parameter.description ?? descriptionOf(schema, type),
    });
  }

  /** Gives the source that reads it. */
  private argument(candidates: string[], member: Omit<MemberDraft, "name">): string {
    const name = this.names.claim(...candidates);
    this.request.args.push({ ...member, name });
    return `input.${name}`;
  }

  private body({ contents, required, description }: RequestBody): void {
    const hasFiles = ({ schema }: Content): boolean =>
      [...((schema && this.types.readings.fieldsOf(schema)?.properties.values()) ?? [])].some(
        ({ shape }) => shape.kind === "scalar" && shape.format === "binary",
      );
    const content =
      contents.find((one) => /^multipart\/form-data/i.test(one.mediaType) && hasFiles(one)) ??
      [/^application\/json\s*(?:;|$)/i, /^[^;]*[/+]json\s*(?:;|$)/i, /urlencoded/i, /^multipart\/form-data/i, /^/]
        .map((pattern) => contents.find(({ mediaType }) => pattern.test(mediaType)))
        .find(Boolean);
    if (!content) return;

    const { schema, encodings } = content;
    const reading = schema && this.types.readings.of(schema, "input");
    const isFile = reading?.kind === "scalar" && reading.format === "binary";
    const isAnyType = content.mediaType.includes("*");
    const mediaType = isAnyType && reading && !isFile ? "application/json" : content.mediaType;
    const form = /urlencoded/i.test(mediaType)
      ? "form"
      : /^multipart\/form-data/i.test(mediaType)
        ? "multipart"
        : undefined;
    const isData = !isFile && (isJson(mediaType) || (form !== undefined && reading?.kind !== "scalar"));
    const place = { label: this.options.label };
    const whole = scalar(!isFile && (form || isText(mediaType)) ? "String" : "Upload");
    const type = !isData ? whole : schema ? this.types.of(schema, form ?? "input", place) : json(UNTYPED);
    const source = this.argument(
      [type === whole && whole.name === "Upload" ? "file" : "input", "body", "requestBody"],
      { type, isRequired: required, description },
    );

    const { entries } = this.request;
    const isString = isData && reading?.kind === "scalar" && reading.type === "string";
    const isUsual = isData ? /^application\/json$/i.test(mediaType) && !isString : isAnyType;
    const exact = !isData && (isAnyType || /octet-stream/i.test(mediaType)) ? this.demandedType() : undefined;
    if (exact || !isUsual) entries.push(["headers.content-type", literal(exact ?? mediaType)]);
    entries.push(["body", isString ? `json.stringify(${source})` : source]);
    if (!form || reading?.kind !== "fields") return;
    for (const [name, property] of reading.properties) {
      const encoding = encodings.get(name) ?? { style: "form", explode: true };
      if (this.types.readings.of(property, "text").kind === "list")
        this.listStyles.set(name, listStyleOf(name, encoding));
    }
  }

  /** Some documents call a body mere bytes, and give its real type as the one value of a header parameter. */
  private demandedType(): string | undefined {
    const header = this.operation.parameters.find((one) => one.in === "header" && /^content-type$/i.test(one.name));
    const value = header && onlyValueOf(header.schema);
    return typeof value === "string" ? value : undefined;
  }
}

function listStyleOf(name: string, { style, explode }: Pick<Parameter, "style" | "explode">): string {
  if (style === "deepObject") return name.endsWith("[]") ? "repeat" : "brackets";
  return explode ? "repeat" : (LIST_STYLES[style] ?? "comma");
}

/** An object as a list: `a=1` for each member if it is exploded, and otherwise `a` and `1`. */
function pairsOf(source: string, explode: boolean): string {
  const entries = `obj.entries(${source})[] as entry =>`;
  return explode ? `${entries} "{entry.key}={entry.value}"` : `arr.flatten(${entries} [entry.key, entry.value])`;
}
