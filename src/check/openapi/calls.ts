/** Joins a call of a tied tool block to its operation, and says what the call gives. */
import { quote } from "../../language/problem.js";
import type { Node } from "../../language/tree.js";
import type { Api, Operation, Schema } from "../../openapi/model.js";
import type { HttpLayout } from "../../std/descriptions/description.js";
import { isRead } from "../../std/http/settings.js";
import { entryOf } from "../../support/collections.js";
import type { CheckContext } from "../context.js";
import type { ToolCall } from "../facts/tool-input.js";
import type { ApiFault, ApiFaults } from "./faults.js";
import { labelOf, RequestCheck, type WiredRequest } from "./requests.js";
import { MARKS, Routes, skeletonOf, type RouteTarget } from "./routes.js";
import { describeKinds } from "./schemas.js";
import { A_SCALAR, ANYTHING, anyOf, formsOf, itemsOf, listOf, memberOf, namedMemberOf } from "./values.js";
import { objectOf, ReplyOrigin, recordOf, spoilt, valueOf, type ReplyValue } from "./values.js";

const PAGING_PARAMETERS = ["size", "offset", "page", "cursor"];

export class TiedCalls {
  readonly operations = new Map<ToolCall, Set<Operation>>();
  private readonly routes = new Map<Api, Routes>();
  private wholePathBlocks?: Set<unknown>;

  constructor(
    private readonly context: CheckContext,
    private readonly apis: ReadonlyMap<string, Api>,
    private readonly faults: ApiFaults,
  ) {}

  /** Those of the call's own tool block, or else of the nearest block that it extends. */
  routesOf(call: ToolCall): Routes | undefined {
    const api = blocksOf(call)
      .map(({ name }) => this.apis.get(name))
      .findLast(Boolean);
    return api && entryOf(this.routes, api, () => new Routes(api));
  }

  resultOf(call: ToolCall, input: ReplyValue): ReplyValue {
    const routes = this.routesOf(call);
    if (!routes || !call.http) return ANYTHING;
    const node = call.handle.call ?? call.node;
    const settings = new Settings(input, call.http, node);
    const bases = textsOf(namedMemberOf(input, "baseUrl")).filter((text) => text !== undefined);
    const results = Object.entries(call.http.methods).flatMap(([key, method]) => {
      const paths = textsOf(namedMemberOf(input, key));
      // A call with no path goes to its base URL. One that a root wire may give a path could go anywhere.
      const isBare = memberOf(input, key).forms.length === 0 && call.http!.ownKeys && bases.length > 0;
      return (paths.length > 0 ? paths : [isBare ? "" : undefined]).map((path) => {
        if (path === undefined || method === undefined) return ANYTHING;
        const target = { method: method.toLowerCase(), base: bases[0], path };
        const found = this.find(call, routes, target, bases, placeOf(input, key) ?? node);
        return Array.isArray(found) ? this.exchange(call, routes.api, found, settings, target) : found;
      });
    });
    return results.length > 0 ? anyOf(results) : ANYTHING;
  }

  /** The operations, or else what the call gives without one. */
  private find(
    call: ToolCall,
    routes: Routes,
    target: RouteTarget,
    bases: string[],
    node: Node,
  ): Operation[] | ReplyValue {
    const matches = (bases.length > 0 ? bases : [undefined]).map((base) => routes.find({ ...target, base }));
    const methods = matches.flatMap((match) => (match !== "unsure" && "methods" in match ? match.methods : []));
    const operations = matches.flatMap((match) =>
      match !== "unsure" && "operations" in match ? match.operations : [],
    );
    if (operations.length > 0) return [...new Set(operations)];
    if (matches.includes("unsure")) return ANYTHING;
    const mayHoldPath = bases.every((base) => base.startsWith(MARKS.unencoded)) && !this.givesWholePaths(call);
    // Which operation it is stays a guess, so nothing more is checked.
    if (mayHoldPath && methods.length === 0 && routes.endingIn(target).length > 0) return ANYTHING;

    const [path, method] = [skeletonOf(target.path).replace(/\?.*/s, ""), target.method.toUpperCase()];
    const paths = new Map(routes.api.operations.map((operation) => [skeletonOf(operation.path), operation.path]));
    const near = (): string =>
      this.context.suggest(path, () => paths.keys()).replace(/"(.*)"/s, (_, one: string) => quote(paths.get(one)!));
    const block = quote(blocksOf(call).findLast(({ name }) => this.apis.has(name))!.name);
    const cause = `The document of ${block} has no ${methods.length > 0 ? `${method} for the path` : "path"} ${quote(path)}.`;
    const cure = methods.length > 0 ? `It has ${[...new Set(methods)].join(", ").toUpperCase()}.` : near();
    return spoilt(ANYTHING, [this.faults.add({ code: "unknown-operation", node, cause, cure })]);
  }

  /** A base URL that only a run knows might hold the start of the paths. It doesn't if any call of its block gives a whole one. */
  private givesWholePaths(call: ToolCall): boolean {
    const isWhole = (other: ToolCall): boolean =>
      Object.entries(other.http?.methods ?? {}).some(([key, method = ""]) => {
        const path = other.input.textAt([key])?.replaceAll("{}", MARKS.segment);
        const match = path && this.routesOf(other)?.find({ method: method.toLowerCase(), base: undefined, path });
        return typeof match === "object" && "operations" in match;
      });
    this.wholePathBlocks ??= new Set(this.context.inputs.all.filter(isWhole).map((other) => blocksOf(other).at(-1)));
    return this.wholePathBlocks.has(blocksOf(call).at(-1));
  }

  private exchange(
    call: ToolCall,
    api: Api,
    operations: Operation[],
    settings: Settings,
    target: RouteTarget,
  ): ReplyValue {
    for (const operation of operations) entryOf(this.operations, call, () => new Set()).add(operation);
    // Of several operations with one path and method, it is not known which the request is meant for.
    const faults =
      operations.length > 1 ? [] : new RequestCheck(settings.request(target), operations[0]!, api, this.faults).run();
    const [envelope, format] = [settings.at("envelope"), settings.at("reply")];
    if (format.forms.length > 0 && constantIn(format) !== "json") return spoilt(ANYTHING, faults);
    const isEnveloped = call.envelopeKeys !== undefined;
    if (!isEnveloped && envelope.forms.length > 0 && constantIn(envelope) === undefined)
      return spoilt(ANYTHING, faults);
    const reply = anyOf(
      operations.map((operation) =>
        new ReplyOrigin(labelOf(operation), settings.node).valueOf(replySchemasOf(operation, isEnveloped)),
      ),
    );
    const result = isEnveloped
      ? recordOf(call, { ...Object.fromEntries(call.envelopeKeys!.map((key) => [key, ANYTHING])), body: reply })
      : this.reshaped(reply, call, settings);
    return spoilt(result, faults);
  }

  /** A batch gives rows of the reply, and paging gives those of many replies. */
  private reshaped(reply: ReplyValue, call: ToolCall, settings: Settings): ReplyValue {
    const group = call.batches !== "no" ? "batch" : settings.isPaged ? "paging" : undefined;
    if (!group) return reply;
    if (call.batches === "perhaps" || !settings.isKnown(group)) return ANYTHING;
    const placeOfSetting = (key: string): Node => placeOf(settings.at(group), key) ?? settings.placeOf(group);
    // A finding in a tool block that many calls share would not say which of them it is about.
    const nodeFor = (key: string): Node =>
      this.context.wiring.blockOf(placeOfSetting(key)).kind === "tool" ? settings.node : placeOfSetting(key);
    const follow = (start: ReplyValue, key: string): ReplyValue => {
      const setting = settings.at(group, key);
      const paths = textsOf(formsOf(setting, "list").length > 0 ? itemsOf(setting) : sure(setting));
      const ends = paths.map((path) =>
        path === undefined ? ANYTHING : this.faults.read(start, path.split(".").filter(Boolean), nodeFor(key)),
      );
      return ends.length > 0 ? anyOf(ends) : start;
    };
    const row = rowsOf(follow(reply, "rows"), nodeFor("rows"), this.faults);
    const rows = spoilt(
      listOf(call, () => valueOf(...row.forms)),
      row.faults,
    );
    if (group === "batch") {
      const many = settings.at(group, "many");
      const result = many.forms.length === 0 || constantIn(many) === false ? row : constantIn(many) ? rows : ANYTHING;
      return spoilt(result, follow(row, "key").faults);
    }
    const faults = [...row.faults, ...follow(reply, "next").faults, ...follow(reply, "link").faults];
    if (!settings.has("connection")) return spoilt(rows, faults);
    const edge = recordOf(call.input, { cursor: A_SCALAR, node: valueOf(...row.forms) });
    const totalCount = spoilt(ANYTHING, follow(reply, "total").faults);
    const edges = listOf(call.input, () => edge);
    return spoilt(recordOf(call, { nodes: valueOf(...rows.forms), edges, pageInfo: ANYTHING, totalCount }), faults);
  }
}

/** A call's input, by the names of `std.rest`. A setting that the text doesn't name is taken to have its default. */
class Settings {
  private readonly settings: ReplyValue;

  constructor(
    private readonly input: ReplyValue,
    private readonly layout: HttpLayout,
    readonly node: Node,
  ) {
    this.settings = layout.settings.reduce(memberOf, input);
  }

  get isPaged(): boolean {
    return this.has("connection") || this.has("all");
  }

  has(key: string): boolean {
    return this.at(key).forms.length > 0;
  }

  at(...path: string[]): ReplyValue {
    return path.reduce(namedMemberOf, this.settings);
  }

  isKnown(key: string): boolean {
    return this.at(key).forms.every(({ kind }) => kind === "object");
  }

  placeOf(key: string): Node {
    return placeOf(this.settings, key) ?? this.node;
  }

  request({ method, base = "", path }: RouteTarget): WiredRequest {
    const { input, layout, node, settings } = this;
    const fields = layout.ownKeys ? withoutKeys(input, layout.ownKeys) : valueOf();
    const inUrl = [base, path].flatMap((text) => [...new URLSearchParams(/\?([^#]*)/.exec(text)?.[1]).keys()]);
    const paging = this.isPaged ? PAGING_PARAMETERS.flatMap((key) => textsOf(sure(this.at("paging", key)))) : [];
    const names = [...inUrl, ...paging];
    const isOpen =
      names.some((name) => name === undefined || skeletonOf(name) !== name) ||
      (this.isPaged && !this.isKnown("paging"));
    const added = isOpen ? ANYTHING : objectOf({ maker: this, keys: names as string[], member: () => A_SCALAR });
    const isReading = isRead(method.toUpperCase());
    const hasFields = fields.forms.some((form) => form.kind !== "object" || form.keys.length > 0);
    return {
      node,
      query: anyOf([memberOf(settings, "query"), added, ...(isReading ? [fields] : [])]),
      body: anyOf([memberOf(settings, "body"), ...(!isReading && hasFields ? [fields] : [])]),
      headers: memberOf(input, "headers"),
      cookies: memberOf(settings, "cookies"),
      batched: textsOf(this.at("batch", "param"))[0],
    };
  }
}

/** The elements of a list. It is a fault if the document says that there is no list. */
export function rowsOf(list: ReplyValue, node: Node | undefined, faults: ApiFaults): ReplyValue {
  const items = itemsOf(list);
  const replies = formsOf(list, "reply");
  if (items.forms.length > 0 || replies.length === 0) return spoilt(items, list.faults);
  const [{ origin }, kinds] = [replies[0]!, describeKinds(replies.map(({ schema }) => schema))];
  const cause = `A list is needed here, but the reply of ${origin.label} gives ${kinds}.`;
  const fault: ApiFault = { code: "wrong-reply-type", node: node ?? origin.node, cause };
  return spoilt(ANYTHING, [...list.faults, faults.add(fault)]);
}

/** `default` describes the failures, unless no success is listed. An envelope holds those too. */
function replySchemasOf({ replies }: Operation, withFailures: boolean): (Schema | undefined)[] {
  const successes = replies.filter(({ status }) => status.startsWith("2"));
  const usual =
    successes.length > 0 ? successes : replies.length === 1 && replies[0]!.status === "default" ? replies : [];
  if (usual.every(({ contents }) => contents.length === 0)) return [undefined];
  return (withFailures ? replies : usual).flatMap(({ contents }) => {
    const data = contents.filter(({ mediaType }) => /^[^;]*[/+](?:json|\*)\s*(?:;|$)/i.test(mediaType));
    // A JSON reply is sometimes described as a file, which says nothing of its keys.
    const isFile = ({ shape }: Schema): boolean => shape.kind === "scalar" && shape.format === "binary";
    if (data.length === 0) return contents.map(() => undefined);
    return data.map(({ schema }) => (schema && !isFile(schema) ? schema : undefined));
  });
}

function blocksOf({ handle: { meaning } }: ToolCall): readonly { name: string }[] {
  return meaning?.kind === "tool" ? meaning.blocks : [];
}

function placeOf(value: ReplyValue, key: string): Node | undefined {
  return formsOf(value, "object")
    .map((form) => form.placeOf?.(key))
    .find(Boolean);
}

/** Each text that the value may be. `undefined` is one that only a run can tell. */
function textsOf({ forms }: ReplyValue): (string | undefined)[] {
  return forms.map((form) =>
    form.kind !== "scalar" ? undefined : typeof form.constant === "string" ? form.constant : form.text,
  );
}

/** Unknown, if it may be one of several. */
function sure(value: ReplyValue): ReplyValue {
  return value.forms.length > 1 ? ANYTHING : value;
}

function constantIn({ forms: [only, other] }: ReplyValue): unknown {
  return only?.kind === "scalar" && !other ? only.constant : undefined;
}

function withoutKeys({ forms }: ReplyValue, keys: readonly string[]): ReplyValue {
  return valueOf(
    ...forms.map((form) =>
      form.kind === "object" ? { ...form, keys: form.keys.filter((key) => !keys.includes(key)) } : form,
    ),
  );
}
