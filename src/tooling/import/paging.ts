/** Recognises an operation that pages, from the names of its parameters and of its reply's properties. */
import type { Operation, Parameter, DescribedReply, Schema } from "../../openapi/model.js";
import { scalar, type TypeDraft, type MemberDraft, type NamingPlace, type TypeRef } from "./drafts.js";
import { pascalCase } from "./names.js";
import type { Readings } from "./readings.js";
import type { Types } from "./types.js";
import { literal, type WrittenMember } from "./wiring-text.js";

export interface DetectedPaging {
  /** The members of `paging`. */
  setting: WrittenMember[];
  /** The parameters that paging sets, which are therefore no arguments. */
  parameters: Parameter[];
  row: Schema;
  /** The key of the list, unless the reply is the list. */
  rowsKey: string | undefined;
  goesBackwards: boolean;
}

// Names are compared in lower case, with only their letters.
const SIZE = /^(?:limit|pagesize|perpage|pagelimit|maxresults|maxitems|size|count|top|take)$/;
const OFFSET = /^(?:offset|skip|startat|pageoffset)$/;
const PAGE = /^(?:page|pagenumber|pagenum|pageno)$/;
const CURSOR = /^(?:cursor|pagecursor|pagetoken|nexttoken|nextpagetoken|continuationtoken|marker|after|offset|page)$/;
const NEXT_CURSOR = /(?:next(?:page)?(?:cursor|token|marker|offset)|continuationtoken|endcursor|^nextpage)$/;
const NEXT = /^(?:links|paging|pagination|meta|odata)?next(?:page)?(?:ur[li]|link|href)?$/;
const TOTAL = /^(?:meta|paging|pagination|page)?(?:total|total(?:count|items|results|elements|entries|size)|count)$/;
const ROWS = /^(?:data|items|results|entries|values?|records|content)$/;
/** Anything else in a reply is data, which a connection would hide. */
const ABOUT_THE_PAGE =
  /pag|cursor|token|marker|next|prev|first|last|total|count|limit|offset|size|more|meta|link|^(?:ok|object|kind|type|status|success|start|end|order|ur[li]|href|self)$/;

const DEFAULT_PAGE_SIZE = 100;

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z]/g, "");

export function pagingOf(
  operation: Operation,
  reply: DescribedReply,
  schema: Schema,
  readings: Readings,
): DetectedPaging | undefined {
  const list = operation.method === "get" ? listIn(schema, readings) : undefined;
  if (!list) return undefined;
  const typeOf = (one: Schema): string | undefined => {
    const reading = readings.of(one, "text");
    return reading.kind === "scalar" ? reading.type.replace("number", "integer") : undefined;
  };
  const parameter = (pattern: RegExp, type: string): Parameter | undefined =>
    operation.parameters.find(
      (one) => one.in === "query" && pattern.test(plain(one.name)) && typeOf(one.schema) === type,
    );
  const paths = pathsIn(schema, readings);
  const path = (pattern: RegExp, type: string, except?: string): string | undefined =>
    paths.find(([name, one]) => name !== except && pattern.test(plain(name)) && typeOf(one) === type)?.[0];

  const [size, offset, page] = [SIZE, OFFSET, PAGE].map((pattern) => parameter(pattern, "integer"));
  const cursor = parameter(CURSOR, "string");
  // A bare `next` is a URL in some APIs and a cursor in others, so it counts only if the document says which.
  const nextIs = (said: RegExp): string | undefined =>
    paths.find(
      ([name, { shape, notes }]) =>
        NEXT.test(plain(name)) &&
        shape.kind === "scalar" &&
        shape.type === "string" &&
        said.test(`${name} ${shape.format ?? ""} ${notes.description ?? ""}`),
    )?.[0];
  const url = nextIs(/ur[li]\b|link|href/i);
  const next = path(NEXT_CURSOR, "string", url) ?? (url === undefined ? nextIs(/cursor|token/i) : undefined);
  const link = url ?? (reply.headers.some((name) => plain(name) === "link") || undefined);
  const positions = [cursor, offset, page].filter((one) => one !== undefined);
  const settings: Record<string, string | number | boolean | string[] | undefined> = {};
  if (cursor?.required) return undefined;
  if (cursor && next) Object.assign(settings, { cursor: cursor.name, next });
  else if (cursor && link) Object.assign(settings, { link, carry: positions.map(({ name }) => name) });
  else if (cursor || !size) return undefined;
  else if (offset) settings.offset = offset.name;
  else if (page) Object.assign(settings, { page: page.name, firstPage: startsAtZero(page) ? 0 : undefined });
  else return undefined;

  const most = size?.schema.shape.kind === "scalar" ? size.schema.shape.maximum : undefined;
  // `count` is the number of all rows in some APIs, and of the page's rows in others. Beside a link it is the first.
  const total = paths.find(
    ([name, one]) =>
      TOTAL.test(plain(name)) && typeOf(one) === "integer" && (link !== undefined || /total/i.test(name)),
  )?.[0];
  Object.assign(settings, {
    size: size?.name,
    pageSize: most !== undefined && most >= 1 && most < DEFAULT_PAGE_SIZE ? Math.floor(most) : undefined,
    rows: list.key,
    total,
    totalHeader:
      total === undefined ? reply.headers.find((name) => /^x?total(?:count)?$/.test(plain(name))) : undefined,
  });
  const entries = Object.entries(settings).flatMap(([key, value]): WrittenMember[] =>
    value === undefined ? [] : [[key, Array.isArray(value) ? `[${value.map(literal).join(", ")}]` : literal(value)]],
  );
  const parameters = size ? [size, ...positions] : positions;
  return { setting: entries, parameters, row: list.row, rowsKey: list.key, goesBackwards: !cursor };
}

function startsAtZero({ schema: { shape, notes } }: Parameter): boolean {
  return notes.default === 0 || (notes.default === undefined && shape.kind === "scalar" && shape.minimum === 0);
}

function listIn(schema: Schema, readings: Readings): { key?: string; row: Schema } | undefined {
  const rowOf = (one: Schema): Schema | undefined => {
    const reading = readings.of(one, "output");
    return reading.kind === "list" ? reading.items : undefined;
  };
  const whole = rowOf(schema);
  if (whole) return { row: whole };
  const properties = [...(readings.fieldsOf(schema)?.properties ?? [])];
  const lists = properties.filter(([, property]) => rowOf(property));
  const [key, list] = lists.find(([name]) => ROWS.test(plain(name))) ?? lists[0] ?? [];
  const isAllAboutIt = properties.every(([name]) => name === key || ABOUT_THE_PAGE.test(plain(name)));
  return list && isAllAboutIt && !key!.includes(".") ? { key, row: rowOf(list)! } : undefined;
}

/** The dotted paths of a reply's properties, and of theirs. */
export function pathsIn(schema: Schema, readings: Readings): [string, Schema][] {
  const inside = (one: Schema): [string, Schema][] =>
    [...(readings.fieldsOf(one)?.properties ?? [])].filter(([key]) => !key.includes("."));
  const top = inside(schema);
  return [
    ...top,
    ...top.flatMap(([key, one]) => inside(one).map(([inner, leaf]): [string, Schema] => [`${key}.${inner}`, leaf])),
  ];
}

export function pagingArguments({ goesBackwards }: DetectedPaging): MemberDraft[] {
  const names = goesBackwards ? ["first", "after", "last", "before"] : ["first", "after"];
  return names.map((name, at) => ({ name, type: scalar(at % 2 === 0 ? "Int" : "String") }));
}

/** Relay's connection type for rows of the type `node`. */
export function connectionOf(node: TypeRef, types: Types, place: NamingPlace): TypeDraft {
  const objectOf = (label: string, members: MemberDraft[]): TypeDraft =>
    types.add({
      kind: "object",
      members,
      place: "members" in node ? { parent: node, label } : { label: pascalCase(`${place.label} ${label}`) },
    });
  const pageInfo = types.once(types, "PageInfo", () =>
    types.add({
      kind: "object",
      place: { label: "PageInfo" },
      members: [
        ...["hasNextPage", "hasPreviousPage"].map((name) => ({ name, type: scalar("Boolean"), isRequired: true })),
        ...["startCursor", "endCursor"].map((name) => ({ name, type: scalar("String") })),
      ],
    }),
  );
  return types.once(node, "connection", () => {
    const edge = objectOf("Edge", [
      { name: "cursor", type: scalar("String"), isRequired: true },
      { name: "node", type: node },
    ]);
    return objectOf("Connection", [
      { name: "nodes", type: { kind: "list", items: node } },
      { name: "edges", type: { kind: "list", items: edge } },
      { name: "pageInfo", type: pageInfo, isRequired: true },
      { name: "totalCount", type: scalar("Int") },
    ]);
  });
}
