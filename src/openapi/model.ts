/** One model for Swagger 2.0 and OpenAPI 3.0 and 3.1. Each `pointer` says where the item is in the document. */

export interface Api {
  title: string | undefined;
  description: string | undefined;
  /** The first server, with its variables' defaults filled in. It may be only a path, such as `/v2`. */
  server: string | undefined;
  operations: Operation[];
  securitySchemes: Map<string, SecurityScheme>;
  /** Paths and operations that a broken `$ref` made unreadable. */
  unreadable: { pointer: string; label: string; reason: string }[];
  /** The schema of a value that fits any of `options`. The same options give the same schema. */
  anyOf(options: readonly Schema[]): Schema;
}

export interface Operation {
  pointer: string;
  /** In lower case. */
  method: string;
  path: string;
  id: string | undefined;
  summary: string | undefined;
  description: string | undefined;
  deprecated: boolean;
  tags: string[];
  /** With those of its path. */
  parameters: Parameter[];
  body: RequestBody | undefined;
  replies: DescribedReply[];
  /** Any one of these will do. Each lists the schemes that it needs together, with their scopes. */
  security: Map<string, string[]>[];
  /** Its own server or its path's, if that replaces the document's. */
  server: string | undefined;
}

export interface Parameter {
  pointer: string;
  name: string;
  in: "path" | "query" | "header" | "cookie";
  description: string | undefined;
  required: boolean;
  deprecated: boolean;
  schema: Schema;
  /** OpenAPI 3's, with the default filled in. Also `tabDelimited`, and `json` for a value that is sent as JSON text. */
  style: string;
  explode: boolean;
}

export interface Content {
  /** As written, so perhaps with parameters or a `*`. */
  mediaType: string;
  schema: Schema | undefined;
  /** How the members of a form are written, where the document says so. */
  encodings: Map<string, Pick<Parameter, "style" | "explode">>;
}

export interface RequestBody {
  pointer: string;
  description: string | undefined;
  required: boolean;
  contents: Content[];
}

export interface DescribedReply {
  pointer: string;
  /** `200`, `2XX` or `default`. */
  status: string;
  description: string | undefined;
  /** Empty if the reply has no body. */
  contents: Content[];
  headers: string[];
  links: OperationLink[];
}

export interface OperationLink {
  pointer: string;
  name: string;
  description: string | undefined;
  operationId: string | undefined;
  /** The pointer of the operation that `operationRef` names. */
  operationPointer: string | undefined;
  /** Constants, or runtime expressions such as `$response.body#/id`. */
  parameters: Map<string, unknown>;
}

export type SecurityScheme = { pointer: string; description: string | undefined } & (
  | { kind: "apiKey"; name: string; in: string }
  /** `scheme` is in lower case: `basic`, `bearer`. */
  | { kind: "http"; scheme: string }
  /** OAuth 2 or OpenID Connect. `tokenUrl` is that of the client credentials flow, if there is one. */
  | { kind: "oauth"; tokenUrl: string | undefined }
  | { kind: "other" }
);

/** Schemas form a graph with cycles, which is read only as far as it is walked. One place gives one object. */
export interface Schema {
  readonly pointer: string;
  /** Its key among the document's named schemas. */
  readonly name: string | undefined;
  readonly title: string | undefined;
  /**
   * The schema that this one only refers to or annotates, or else itself. It is `Pet` for `{ $ref: Pet }`,
   * `{ allOf: [Pet], description }` and `{ anyOf: [Pet, null] }`. Compare these to tell whether two types are one.
   */
  readonly core: Schema;
  readonly shape: Shape;
  readonly notes: Notes;
}

export interface Notes {
  description: string | undefined;
  deprecated: boolean;
  readOnly: boolean;
  writeOnly: boolean;
  nullable: boolean;
  default: unknown;
}

export type Shape = AnyShape | { kind: "null" } | ScalarShape | ListShape | ObjectShape | ChoiceShape;

export interface AnyShape {
  kind: "any";
  /** Why nothing is known, if that is a broken `$ref`. */
  problem?: string;
}

export type Constant = string | number | boolean;

export interface ScalarShape {
  kind: "scalar";
  type: "string" | "integer" | "number" | "boolean";
  /** `binary` for a file, however the document's version says that. */
  format: string | undefined;
  /** From `enum` or `const`. */
  values: Constant[] | undefined;
  minimum: number | undefined;
  maximum: number | undefined;
}

export interface ListShape {
  kind: "list";
  items: Schema;
}

/** With all that `allOf` adds. */
export interface ObjectShape {
  kind: "object";
  properties: Map<string, Schema>;
  required: Set<string>;
  /** The schema of other keys, if the document says that there are any. */
  others: Schema | undefined;
}

/** A `oneOf`, an `anyOf`, a list of types, or a schema whose discriminator picks among those that extend it. */
export interface ChoiceShape {
  kind: "choice";
  /** None of them is only null. */
  options: Schema[];
  /** Properties that the value has whichever option it fits. */
  common: ObjectShape | undefined;
  discriminator: { property: string; mapping: Map<string, Schema> } | undefined;
}
