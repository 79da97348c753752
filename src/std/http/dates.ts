/** The three forms of an HTTP date (RFC 9110, section 5.6.7). `Date.parse` won't do: it takes "3600" for a year. */
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const WEEKDAY = "(?:mon|tue|wed|thu|fri|sat|sun)";
const LONG_WEEKDAY = "(?:mon|tues|wednes|thurs|fri|satur|sun)day";
const MONTH = `(?<month>${MONTHS.join("|")})`;
const TIME = "(?<hour>[01]\\d|2[0-3]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d|60)";

const FORMS = [
  // Sun, 06 Nov 1994 08:49:37 GMT
  `${WEEKDAY}, (?<day>\\d\\d) ${MONTH} (?<year>\\d{4}) ${TIME} gmt`,
  // Sunday, 06-Nov-94 08:49:37 GMT
  `${LONG_WEEKDAY}, (?<day>\\d\\d)-${MONTH}-(?<year>\\d\\d) ${TIME} gmt`,
  // Sun Nov  6 08:49:37 1994
  `${WEEKDAY} ${MONTH} (?<day>[ \\d]\\d) ${TIME} (?<year>\\d{4})`,
].map((form) => new RegExp(`^${form}$`));

type DateParts = Record<"year" | "month" | "day" | "hour" | "minute" | "second", string>;

/** As a `Date.now()`, or undefined if the header is absent or is no HTTP date. Letter case doesn't matter. */
export function parseHttpDate(header: string | null | undefined): number | undefined {
  const text = header?.trim().toLowerCase() ?? "";
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    if (parts) return timeOf(parts as DateParts);
  }
  return undefined;
}

function timeOf({ year, month, day, hour, minute, second }: DateParts): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year.length === 2 ? fullYearOf(Number(year)) : Number(year), MONTHS.indexOf(month), Number(day));
  // A day that the month lacks, such as 31 February, has rolled over into the next month.
  if (date.getUTCDate() !== Number(day)) return undefined;
  // JavaScript has no leap seconds, and a date must not be read as later than it is.
  return date.setUTCHours(Number(hour), Number(minute), Math.min(Number(second), 59));
}

/** The latest year that ends in these two digits and is at most 50 years ahead. */
function fullYearOf(twoDigits: number): number {
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - twoDigits) % 100);
}
