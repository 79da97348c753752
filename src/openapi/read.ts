/** From a parsed Swagger 2.0 or OpenAPI 3 document to the model. */
import { isRecord } from "../support/keys.js";
import type {
  Api,
  RequestBody,
  Content,
  OperationLink,
  Operation,
  Parameter,
  DescribedReply,
  Schema,
  SecurityScheme,
} from "./model.js";
import { BrokenReference, DocumentPart, OpenApiError, References, type LoadFile } from "./node.js";
import { Schemas } from "./schemas.js";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
const PLACES = ["path", "query", "header", "cookie"] as const;

/** Swagger's `collectionFormat` as a `style`. */
const DELIMITED = new Map([
  ["ssv", "spaceDelimited"],
  ["pipes", "pipeDelimited"],
  ["tsv", "tabDelimited"],
]);

/** Throws an `OpenApiError` if it is no such document. So may a schema, when it is first looked into. */
export function readOpenApi(document: unknown, loadFile?: LoadFile): Api {
  const root = new DocumentPart(document);
  const version = root.text("openapi") ?? root.text("swagger");
  if (version === undefined && !isRecord(root.get("paths"))) {
    throw new OpenApiError('This is not an OpenAPI document: it has no "openapi", "swagger" or "paths" at its top.');
  }
  if (version !== undefined && !/^[23](?:\.|$)/.test(version)) {
    throw new OpenApiError(`The document has version ${version}. Only Swagger 2.0 and OpenAPI 3 can be read.`);
  }
  return new Reader(root, version ?? (root.get("definitions") ? "2.0" : "3.0"), loadFile).api();
}

class Reader {
  private readonly references: References;
  private readonly schemas: Schemas;
  private readonly isSwagger: boolean;
  private readonly unreadable: Api["unreadable"] = [];

  constructor(
    private readonly root: DocumentPart,
    version: string,
    loadFile: LoadFile | undefined,
  ) {
    this.isSwagger = version.startsWith("2");
    this.references = new References(root, loadFile);
    const named = new Map([...root.members("definitions"), ...root.at("components").members("schemas")]);
    this.schemas = new Schemas(this.references, named, /^3\.[1-9]/.test(version));
  }

  api(): Api {
    const { root } = this;
    const paths = root.members("paths").filter(([path]) => !path.startsWith("x-"));
    const schemes = [...root.members("securityDefinitions"), ...root.at("components").members("securitySchemes")];
    return {
      title: root.at("info").text("title"),
      description: root.at("info").text("description"),
      server: this.isSwagger ? swaggerServerOf(root) : serverOf(root),
      operations: paths.flatMap(([path, node]) => this.attempt(node, path, () => this.operationsAt(path, node))),
      securitySchemes: new Map(schemes.map(([name, node]) => [name, securitySchemeOf(this.orEmpty(node))])),
      unreadable: this.unreadable,
      anyOf: (options) => this.schemas.anyOf(options),
    };
  }

  private attempt({ pointer }: DocumentPart, label: string, read: () => Operation[]): Operation[] {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof BrokenReference)) throw error;
      this.unreadable.push({ pointer, label, reason: error.message });
      return [];
    }
  }

  /** For what an operation can do without, such as the reply of a 404. */
  private orEmpty(node: DocumentPart): DocumentPart {
    try {
      return this.references.follow(node);
    } catch (error) {
      if (!(error instanceof BrokenReference)) throw error;
      return node;
    }
  }

  private operationsAt(path: string, start: DocumentPart): Operation[] {
    const item = this.references.follow(start);
    const methods = Object.keys(isRecord(item.value) ? item.value : {});
    return methods
      .filter((method) => METHODS.includes(method) && isRecord(item.get(method)))
      .flatMap((method) =>
        this.attempt(item.at(method), `${method.toUpperCase()} ${path}`, () => [this.operation(path, item, method)]),
      );
  }

  private operation(path: string, item: DocumentPart, method: string): Operation {
    const node = this.references.follow(item.at(method));
    const listed = [...item.items("parameters"), ...node.items("parameters")].map((one) => this.references.follow(one));
    // An operation's parameter replaces its path's.
    const declared = [...new Map(listed.map((one) => [`${one.text("in")!} ${one.text("name")!}`, one])).values()];
    const secured = Array.isArray(node.get("security")) ? node : this.root;
    return {
      pointer: node.pointer,
      method,
      path,
      id: node.text("operationId"),
      summary: node.text("summary"),
      description: node.text("description"),
      deprecated: node.flag("deprecated"),
      tags: node.texts("tags"),
      parameters: declared.flatMap((parameter) => this.parameter(parameter)),
      body: node.get("requestBody") ? this.body(node.at("requestBody")) : this.swaggerBody(node, declared),
      replies: node
        .members("responses")
        .filter(([status]) => !status.startsWith("x-"))
        .map(([status, reply]) => this.reply(status, reply, node)),
      security: secured
        .items("security")
        .map((need) => new Map(Object.keys(need.value ?? {}).map((name) => [name, need.texts(name)]))),
      server: serverOf(node) ?? serverOf(item),
    };
  }

  private parameter(node: DocumentPart): Parameter[] {
    const [name, place] = [node.text("name"), PLACES.find((one) => one === node.text("in"))];
    if (name === undefined || !place) return [];
    const [content] = this.contents(node);
    const plain = place === "query" || place === "cookie" ? "form" : "simple";
    return [
      {
        pointer: node.pointer,
        name,
        in: place,
        description: node.text("description"),
        required: place === "path" || node.flag("required"),
        deprecated: node.flag("deprecated"),
        schema: content?.schema ?? this.schemas.at(node.get("schema") ? node.at("schema") : node),
        ...(content?.mediaType.includes("json") ? { style: "json", explode: false } : this.encoding(node, plain)),
      },
    ];
  }

  private encoding(node: DocumentPart, plain: string): Pick<Parameter, "style" | "explode"> {
    if (this.isSwagger) {
      const format = node.text("collectionFormat") ?? "csv";
      return { style: DELIMITED.get(format) ?? plain, explode: format === "multi" };
    }
    const style = node.text("style") ?? plain;
    return { style, explode: node.get("explode") === undefined ? style === "form" : node.flag("explode") };
  }

  private contents(owner: DocumentPart): Content[] {
    return owner.members("content").map(([mediaType, node]) => ({
      mediaType,
      schema: node.get("schema") ? this.schemas.at(node.at("schema")) : undefined,
      encodings: new Map(node.members("encoding").map(([name, each]) => [name, this.encoding(each, "form")])),
    }));
  }

  private body(start: DocumentPart): RequestBody {
    const node = this.references.follow(start);
    return { ...described(node), required: node.flag("required"), contents: this.contents(node) };
  }

  private swaggerBody(operation: DocumentPart, parameters: DocumentPart[]): RequestBody | undefined {
    const consumes = this.mediaTypes(operation, "consumes");
    const whole = parameters.find((parameter) => parameter.text("in") === "body");
    if (whole) {
      const schema = this.schemas.at(whole.at("schema"));
      const contents = consumes.map((mediaType) => ({ mediaType, schema, encodings: new Map() }));
      return { ...described(whole), required: whole.flag("required"), contents };
    }
    const fields = parameters.filter((parameter) => parameter.text("in") === "formData" && parameter.text("name"));
    if (fields.length === 0) return undefined;
    const nameOf = (field: DocumentPart): string => field.text("name")!;
    const pointer = `${operation.pointer}/parameters`;
    const required = new Set(fields.filter((field) => field.flag("required")).map(nameOf));
    const properties = new Map<string, Schema>(fields.map((field) => [nameOf(field), this.schemas.at(field)]));
    const schema = this.schemas.made(pointer, { kind: "object", properties, required, others: undefined });
    const hasFile = fields.some((field) => field.text("type") === "file");
    const isMultipart = hasFile || consumes.every((type) => type.startsWith("multipart/"));
    const mediaType = isMultipart ? "multipart/form-data" : "application/x-www-form-urlencoded";
    const encodings = new Map(fields.map((field) => [nameOf(field), this.encoding(field, "form")]));
    return {
      pointer,
      description: undefined,
      required: required.size > 0,
      contents: [{ mediaType, schema, encodings }],
    };
  }

  private mediaTypes(operation: DocumentPart, key: "consumes" | "produces"): string[] {
    return [operation.texts(key), this.root.texts(key)].find((types) => types.length > 0) ?? ["application/json"];
  }

  private reply(status: string, start: DocumentPart, operation: DocumentPart): DescribedReply {
    const node = status.startsWith("2") ? this.references.follow(start) : this.orEmpty(start);
    const schema = node.get("schema") ? this.schemas.at(node.at("schema")) : undefined;
    return {
      ...described(node),
      status,
      contents: schema
        ? this.mediaTypes(operation, "produces").map((mediaType) => ({ mediaType, schema, encodings: new Map() }))
        : this.contents(node),
      headers: node.members("headers").map(([name]) => name),
      links: node.members("links").map(([name, link]) => this.link(name, this.orEmpty(link))),
    };
  }

  private link(name: string, node: DocumentPart): OperationLink {
    const reference = node.text("operationRef");
    const target =
      reference === undefined
        ? undefined
        : this.orEmpty(new DocumentPart({ $ref: reference }, node.file, node.pointer));
    return {
      ...described(node),
      name,
      operationId: node.text("operationId"),
      operationPointer: target?.pointer,
      parameters: new Map(node.members("parameters").map(([key, { value }]) => [key, value])),
    };
  }
}

function described(node: DocumentPart): { pointer: string; description: string | undefined } {
  return { pointer: node.pointer, description: node.text("description") };
}

function serverOf(owner: DocumentPart): string | undefined {
  const [server] = owner.items("servers");
  const defaultOf = (whole: string, name: string): string => {
    const value = server!.at("variables").at(name).get("default");
    return typeof value === "string" || typeof value === "number" ? String(value) : whole;
  };
  return server?.text("url")?.replace(/\{([^{}]*)\}/g, defaultOf);
}

function swaggerServerOf(root: DocumentPart): string | undefined {
  const [host, basePath, schemes] = [root.text("host"), root.text("basePath"), root.texts("schemes")];
  if (host === undefined) return basePath;
  return `${schemes.includes("http") && !schemes.includes("https") ? "http" : "https"}://${host}${basePath ?? ""}`;
}

function securitySchemeOf(node: DocumentPart): SecurityScheme {
  const [base, type, name] = [described(node), node.text("type"), node.text("name")];
  if (type === "apiKey" && name !== undefined)
    return { ...base, kind: "apiKey", name, in: node.text("in") ?? "header" };
  if (type === "basic") return { ...base, kind: "http", scheme: "basic" };
  if (type === "http") return { ...base, kind: "http", scheme: node.text("scheme")?.toLowerCase() ?? "bearer" };
  if (type !== "oauth2" && type !== "openIdConnect") return { ...base, kind: "other" };
  const flow = node.text("flow") === "application" ? node : node.at("flows").at("clientCredentials");
  return { ...base, kind: "oauth", tokenUrl: flow.text("tokenUrl") };
}
