/** What `paging` takes, and which of the four styles it describes. */
import { refuse } from "../http/errors.js";
import { isText, listOf, problemWith, type SettingRule } from "../http/rules.js";

const STYLES = ["offset", "page", "cursor", "link"] as const;
export type Style = (typeof STYLES)[number];

export interface PagingSettings {
  offset?: string;
  page?: string;
  firstPage: number;
  cursor?: string;
  next?: string;
  link?: true | string;
  carry?: string[];
  size?: string;
  pageSize: number;
  rows: string;
  total?: string;
  totalHeader?: string;
  maxFirst: number;
}

export type Paging = PagingSettings & { style: Style };

export const PAGING_DEFAULTS = { firstPage: 1, pageSize: 100, rows: "", maxFirst: 1000 };

export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isName = (value: unknown): boolean => isText(value) && value !== "";

const PARAMETER: SettingRule = ["the name of a parameter", isName];
const PATH: SettingRule = ["a path in the reply", isName];
const SIZE: SettingRule = ["a whole number of at least 1", (value) => isCount(value) && value > 0];
export const COUNT: SettingRule = ["a whole number of at least 0", isCount];

export const PAGING_RULES: Record<keyof PagingSettings, SettingRule> = {
  offset: PARAMETER,
  page: PARAMETER,
  firstPage: COUNT,
  cursor: PARAMETER,
  next: PATH,
  link: ["true or a path in the reply", (value) => value === true || isName(value)],
  carry: listOf("names of parameters", isName),
  size: PARAMETER,
  pageSize: SIZE,
  rows: [PATH[0], isText],
  total: PATH,
  totalHeader: ["the name of a header", isName],
  maxFirst: SIZE,
};

/** What is wrong with the keys that `paging` has, taken together. */
export function problemOfStyle(has: (key: keyof PagingSettings) => boolean, isConnection: boolean): string | undefined {
  const [style, other] = STYLES.filter(has);
  if (!style)
    return `"${isConnection ? "connection" : "all"}" needs "paging" with "offset", "page", "cursor" or "link"`;
  if (other) return `"paging" has one style, but both "${style}" and "${other}" are given`;
  if (style === "cursor" && !has("next")) return '"paging.cursor" needs "paging.next", the path to the next cursor';
  if (style === "link" && isConnection && !has("carry"))
    return 'a connection over links needs "paging.carry", the parameters of a link that say which page it is';
  return undefined;
}

export const CONNECTION_AND_ALL = 'a call takes "connection" or "all", but not both';

export const cannotPageWith = (key: "batch" | "envelope"): string =>
  `"${key}" cannot be used with "connection" or "all"`;

export function pagingOf(given: unknown, isConnection: boolean): Paging {
  const settings = Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value != null));
  const has = (key: string): boolean => Object.hasOwn(settings, key);
  const problem = problemWith(settings, "paging", PAGING_RULES) ?? problemOfStyle(has, isConnection);
  if (problem) refuse(problem);
  return { ...PAGING_DEFAULTS, ...settings, style: STYLES.find(has)! };
}

/** Only such a list can be entered at any place, and so be read backwards. */
export function isCounted({ style }: Paging): boolean {
  return style === "offset" || style === "page";
}
