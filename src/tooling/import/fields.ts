/** Operations and links as fields, each with its bridge. */
import type { Content, OperationLink, Operation, Parameter, DescribedReply, Schema } from "../../openapi/model.js";
import { isProtectedKey } from "../../support/keys.js";
import { json, scalar, type TypeDraft, type MemberDraft, type TypeRef } from "./drafts.js";
import { camelCase, memberCandidates, Namespace, pascalCase, wordsIn } from "./names.js";
import { connectionOf, pagingArguments, pagingOf, type DetectedPaging } from "./paging.js";
import { UNTYPED } from "./readings.js";
import { isJson, isText, LeftOut, requestOf } from "./requests.js";
import type { ToolBlocks } from "./tool-blocks.js";
import type { Types } from "./types.js";
import { callText, keyText, literal } from "./wiring-text.js";

export interface ImportedField {
  member: MemberDraft;
  /** Its wiring, once `owner`, the type that has it, is named. */
  bridge: (owner: string) => string;
}

interface Result {
  /** The value of `std.rest`'s `reply`. */
  format: "json" | "ndjson" | "text" | "base64" | "none";
  mediaType?: string;
  schema?: Schema;
  paging?: DetectedPaging;
}

export class ImportedFields {
  private readonly results = new Map<Operation, Result>();

  constructor(
    operations: readonly Operation[],
    private readonly types: Types,
    private readonly tools: ToolBlocks,
    private readonly anyOf: (options: Schema[]) => Schema,
  ) {
    for (const operation of operations) this.results.set(operation, this.resultOf(operation));
    tools.shareCommonPaging([...this.results.values()].flatMap(({ paging }) => (paging ? [paging.setting] : [])));
  }

  /** `label` is what the names of its types start with. `guards` are sources without which there is no call. */
  of(
    operation: Operation,
    name: string,
    label: string,
    sources?: Map<Parameter, string>,
    guards: string[] = [],
  ): ImportedField {
    const result = this.results.get(operation)!;
    const { format, mediaType, paging } = result;
    const tool = this.tools.for(operation);
    const { args, entries, aliases } = requestOf(operation, this.types, {
      label,
      sources,
      isProvided: (parameter) => tool.provides(parameter) || (paging?.parameters.includes(parameter) ?? false),
      reservedNames: paging ? ["first", "after", "last", "before"] : [],
      credentials: tool.entries,
    });
    if (format !== "none" && mediaType !== "application/json") entries.push(["headers.accept", literal(mediaType!)]);
    if (format !== "json") entries.push(["reply", literal(format)]);
    if (paging) entries.push(...this.tools.pagingEntries(paging.setting), ["connection", "input"]);

    const type = this.typeOf(result, label);
    const texts = [
      operation.summary,
      operation.description,
      format === "base64" ? "The result is in base64." : undefined,
    ];
    const description = texts
      .filter((text, at) => text && !(at === 0 && texts[1]?.startsWith(text.trim())))
      .map((text) => text!.trim())
      .join("\n\n");
    const member = {
      name,
      type,
      args: [...args, ...(paging ? pagingArguments(paging) : [])],
      description,
      isDeprecated: operation.deprecated,
    };
    const condition = guards.map((guard) => `(${guard} ?? null) != null`).join(" and ");
    const [before, after] = this.types.fitted("\0", type).split("\0") as [string, string];
    const wire = (target: string): string =>
      `${callText(`${target} <- ${condition && `${condition} ? `}${before}${tool.name}`, entries)}${after}${condition && " : null"}`;
    const block = (): string =>
      [...aliases.map(([alias, value]) => `alias ${alias} <- ${value}`), wire("output")].join("\n");
    return {
      member,
      bridge: (owner) =>
        aliases.length === 0 ? wire(`bridge ${owner}.${name}`) : `bridge ${owner}.${name} {\n${block()}\n}`,
    };
  }

  /** The field that `link` adds to the type of the reply that has it. */
  ofLink(link: OperationLink, reply: Schema, owner: TypeDraft, target: Operation, label: string): ImportedField {
    if (target.method !== "get") throw new LeftOut("it leads to a write, which a field of a result must not make");
    const sources = new Map<Parameter, string>();
    const guards: string[] = [];
    for (const [key, value] of link.parameters) {
      const parameter = target.parameters.find(({ name, in: place }) => key === name || key === `${place}.${name}`);
      const path = typeof value === "string" ? /^\$response\.body#\/(.+)$/s.exec(value)?.[1] : undefined;
      const keys = path?.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
      if (!parameter) throw new LeftOut(`its target has no parameter ${JSON.stringify(key)}`);
      if (keys && !keys.some(isProtectedKey)) {
        const source = `parent${keys.map((step, at) => `${at > 0 ? "?" : ""}${/^\d+$/.test(step) && at > 0 ? `.[${step}]` : `.${keyText(step)}`}`).join("")}`;
        sources.set(parameter, source);
        if (keys.length > 1 || !this.types.readings.fieldsOf(reply)?.required.has(keys[0]!)) guards.push(source);
      } else if (
        typeof value === "number" ||
        typeof value === "boolean" ||
        (typeof value === "string" && !/^\$|\{\$/.test(value))
      ) {
        sources.set(parameter, literal(value));
      }
      // Any other expression reads the request or a header, which a result doesn't carry. It stays an argument.
    }
    const name = new Namespace(owner.members.map((member) => member.name)).claim(
      ...memberCandidates(link.name),
      camelCase(`linked ${link.name}`),
    );
    const field = this.of(target, name, label, sources, guards);
    field.member.description = link.description ?? field.member.description;
    return field;
  }

  /** The links of the operation's replies, and the schema that they start from. */
  linksOf(operation: Operation): { links: OperationLink[]; reply: Schema | undefined } {
    return { links: successesOf(operation).flatMap(({ links }) => links), reply: this.results.get(operation)!.schema };
  }

  private resultOf(operation: Operation): Result {
    const replies =
      operation.method === "head"
        ? []
        : successesOf(operation).filter(({ status, contents }) => status !== "204" && contents.length > 0);
    const all = replies.flatMap(({ contents }) => contents);
    const isFile = ({ schema }: Content): boolean =>
      schema?.shape.kind === "scalar" && schema.shape.format === "binary";
    const isData = (content: Content): boolean =>
      !isFile(content) &&
      (isJson(content.mediaType) ||
        (content.mediaType.includes("*") && content.schema !== undefined && content.schema.shape.kind !== "scalar"));
    const preferred = (contents: Content[]): Content | undefined =>
      contents.find((one) => one.mediaType === "application/json" && isData(one)) ?? contents.find(isData);
    const data = replies.flatMap(({ contents }) => preferred(contents) ?? []);
    if (data.length > 0) {
      const schemas = data.flatMap(({ schema }) => schema ?? []);
      const schema = schemas.length > 0 ? this.anyOf(schemas) : undefined;
      const mediaType =
        isJson(data[0]!.mediaType) && !data[0]!.mediaType.includes("*") ? data[0]!.mediaType : "application/json";
      return {
        format: "json",
        mediaType,
        schema,
        paging: schema && pagingOf(operation, replies[0]!, schema, this.types.readings),
      };
    }
    const lines = all.find(({ mediaType }) => /ndjson|jsonl/i.test(mediaType));
    if (lines) {
      const { shape } = lines.schema ?? {};
      const schema = shape?.kind === "list" ? shape.items : shape?.kind === "scalar" ? undefined : lines.schema;
      return { format: "ndjson", mediaType: lines.mediaType, schema };
    }
    const text = all.find(
      (one) =>
        isText(one.mediaType) || (one.schema?.shape.kind === "scalar" && !isFile(one) && one.mediaType.includes("*")),
    );
    if (text && !all.some((one) => isFile(one) && !isText(one.mediaType)))
      return { format: "text", mediaType: text.mediaType };
    return all.length > 0
      ? { format: "base64", mediaType: all.length === 1 && !isJson(all[0]!.mediaType) ? all[0]!.mediaType : "*/*" }
      : { format: "none" };
  }

  private typeOf({ format, schema, paging }: Result, label: string): TypeRef {
    if (format === "none") return scalar("Boolean");
    if (format === "text" || format === "base64") return scalar("String");
    if (paging) {
      const row = this.types.of(paging.row, "output", {
        label: label + pascalCase(paging.rowsKey ?? "items"),
        isItem: true,
      });
      // The rows of a connection are passed on as they come, so nothing could turn a map among them into a list.
      return connectionOf(this.types.fitted("", row) === "" ? row : json("it is a map in a page"), this.types, {
        label,
      });
    }
    const type = schema ? this.types.of(schema, "output", { label: `${label}Result` }) : json(UNTYPED);
    return format === "ndjson" ? { kind: "list", items: type } : type;
  }
}

/** `default` describes the failures, unless the operation has no other reply. */
function successesOf({ replies }: Operation): DescribedReply[] {
  const successes = replies.filter(({ status }) => status.startsWith("2"));
  return successes.length > 0 || replies.some(({ status }) => status.startsWith("3"))
    ? successes
    : replies.filter(({ status }) => status === "default");
}

/** What to call an operation's field, best first. */
export function operationCandidates({ id, method, path, tags }: Operation): string[] {
  const segments = path.split("/").filter((segment) => segment !== "");
  const isPlaceholder = (segment: string): boolean => /^\{[^{}]*\}$/.test(segment);
  const by = (segment: string): string => (isPlaceholder(segment) ? `by ${segment}` : segment);
  const fixed = segments.filter((segment) => !isPlaceholder(segment) && !/^(?:api|v\d[\d.]*)$/i.test(segment));
  const last = segments.at(-1) ?? "root";
  const fromPath = [[...fixed, isPlaceholder(last) ? by(last) : ""], segments.map(by)].map(
    (words) => `${method} ${words.join(" ").trim() || "root"}`,
  );
  const own =
    id !== undefined && wordsIn(id).length > 0
      ? [id, `${tags[0] ?? ""} ${id}`, `${id} ${by(last)}`, `${method} ${id}`]
      : [];
  return [...own, ...fromPath].map((text) => (/^[a-z][a-zA-Z\d]{0,99}$/.test(text) ? text : camelCase(text)));
}
