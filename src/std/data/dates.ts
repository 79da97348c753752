import { isText, type SettingRule } from "../http/rules.js";
import { dataTool, NUMBER } from "./data-tool.js";

type Unit = "s" | "ms" | null;

const UNIT: SettingRule = ['"s" or "ms"', (unit) => unit === "s" || unit === "ms"];
const MOMENT: SettingRule = ["an ISO 8601 string", (value) => isText(value) || value instanceof Date];

/** `Date.parse` alone would read "1" as a year, and a time with no offset in the server's own zone. */
const ISO =
  /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/i;

function millisecondsOf(text: string): number {
  const [, date, day, time = "00:00", hours = "+00", minutes = "00"] = ISO.exec(text) ?? [];
  // A day that the month lacks, such as 31 February, would roll over into the next month.
  if (new Date(`${date}T00:00Z`).getUTCDate() !== Number(day)) return NaN;
  return Date.parse(`${date}T${time}${hours}:${minutes}`);
}

function toIso({ in: count, unit }: { in: number; unit?: Unit }): string {
  const moment = new Date(Math.round(unit === "s" ? count * 1000 : count));
  if (Number.isNaN(moment.getTime())) throw new Error('date.toIso: "in" is beyond the range of dates');
  return moment.toISOString();
}

function toEpoch({ in: moment, unit }: { in: string | Date; unit?: Unit }): number {
  const time = isText(moment) ? millisecondsOf(moment) : moment.getTime();
  if (Number.isNaN(time)) throw new Error('date.toEpoch: "in" is not an ISO 8601 date, such as 2030-01-31T12:00:00Z');
  return unit === "s" ? Math.floor(time / 1000) : time;
}

export const date = {
  toIso: dataTool({ name: "date.toIso", rules: { in: NUMBER, unit: UNIT } }, toIso),
  toEpoch: dataTool({ name: "date.toEpoch", rules: { in: MOMENT, unit: UNIT } }, toEpoch),
};
