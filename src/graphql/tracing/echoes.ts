/** Credentials that one part of a trace names, and that another may repeat: `sk-12345 is revoked`. */
import { entryOf } from "../../support/collections.js";
import { REDACTED } from "../../support/secrets.js";

/** A shorter one is likely to be found by chance in other text. */
const SHORTEST = 6;
/** Data can be made in which thousands of secrets start alike. A text that needs more comparing than this is left out. */
const MOST_COMPARED_PER_CHARACTER = 64;

/** Holds any number of secrets. They are filed by how they start, so a text is read once however many there are. */
export class Echoes {
  private readonly secrets = new Set<string>();
  private readonly lengthsByStart = new Map<string, Set<number>>();

  /** Of `Bearer abc`, an upstream may quote `abc` alone, and it may quote it as it was written in a URL. */
  add(secret: string): void {
    const lastWord = secret.slice(secret.lastIndexOf(" ") + 1);
    const inUrl = new URLSearchParams({ "": lastWord }).toString().slice(1);
    for (const echo of [secret, lastWord, inUrl]) {
      if (echo.length < SHORTEST) continue;
      this.secrets.add(echo);
      entryOf(this.lengthsByStart, echo.slice(0, SHORTEST), () => new Set()).add(echo.length);
    }
  }

  removeFrom(text: string): string {
    if (this.secrets.size === 0) return text;
    let budget = text.length * MOST_COMPARED_PER_CHARACTER;
    let redacted = "";
    let copied = 0;
    for (let start = 0; start + SHORTEST <= text.length; start++) {
      for (const length of this.lengthsByStart.get(text.slice(start, start + SHORTEST)) ?? []) {
        const end = start + length;
        const isCandidate = end > copied && end <= text.length;
        if ((budget -= isCandidate ? length : 1) < 0) return REDACTED;
        if (!isCandidate || !this.secrets.has(text.slice(start, end))) continue;
        // Secrets that overlap become one mark.
        if (start >= copied) redacted += text.slice(copied, start) + REDACTED;
        copied = end;
      }
    }
    return redacted + text.slice(copied);
  }
}
