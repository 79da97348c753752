/** Reads `Cache-Control` (RFC 9111, section 5.2). */
import type { HeaderRecord } from "../request/headers.js";

/** Section 1.2.2 lets any greater number of seconds count as this one. */
export const MOST_SECONDS = 2 ** 31;

/** The text up to the next comma that is not within quotes. A quote that is never closed hides nothing. */
const MEMBER = /(?:"(?:[^"\\]|\\.)*"|\\"|[^,])+/g;
const NAME_AND_REST = /^([\w-]*)(.*)$/s;
const SECONDS = /^=(?:(\d+)|"(\d+)")$/;

export class Directives {
  /** Each directive's name, and what follows it: `max-age=60` is `["max-age", "=60"]`. */
  private readonly members: [name: string, rest: string][];

  constructor(headers: HeaderRecord) {
    // HTTP/1.0 had only "Pragma: no-cache".
    const header = headers["cache-control"] ?? (/no-cache/i.test(headers.pragma ?? "") ? "no-cache" : "");
    this.members = (header.toLowerCase().match(MEMBER) ?? []).map((member) => {
      const [, name, rest] = NAME_AND_REST.exec(member.trim())!;
      return [name!, rest!];
    });
  }

  /** A directive that names headers, such as `private="x-user"`, counts for the whole reply. */
  has(name: string): boolean {
    return this.members.some(([written]) => written === name);
  }

  /** Undefined if the directive is absent. One that is invalid is 0 (section 4.2.1). Of several, the least counts. */
  seconds(name: string): number | undefined {
    let least: number | undefined;
    for (const [written, rest] of this.members) {
      if (written !== name) continue;
      const [, bare, quoted] = SECONDS.exec(rest) ?? [];
      least = Math.min(least ?? MOST_SECONDS, Number(bare ?? quoted ?? 0));
    }
    return least;
  }
}
