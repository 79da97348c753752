import { parseBridge, parseBridgeDiagnostics } from "bridgewire";
import { describe, expect, it } from "vitest";
import { migrate } from "../../../src/language/classic/migrate.js";
import { scaled, SEARCH, seeds } from "../../support/effort.js";
import { seeded } from "../../support/random.js";
import { DATA, randomFile, STUBS } from "./random-files.js";
import { run } from "./support.js";

const FILES = 12;
const commentsOf = (text) => (text.match(/# note \d+;/g) ?? []).sort();

describe("a random classic file", SEARCH, () => {
  it("gives the same result and makes the same calls once migrated", async () => {
    let succeeded = 0;
    for (const seed of seeds(FILES)) {
      const classic = randomFile(seeded(seed));
      const given = { input: DATA, context: DATA, tools: STUBS };
      const outcome = await run(classic, given);
      expect(await run(migrate(classic).text, given), `seed ${seed}:\n${classic}`).toEqual(outcome);
      if (!outcome.error) succeeded++;
    }
    expect(succeeded).toBeGreaterThan(scaled(FILES) / 2);
  });

  it("keeps every comment once migrated", () => {
    for (const seed of seeds(FILES)) {
      const classic = randomFile(seeded(seed));
      expect(commentsOf(migrate(classic).text), `seed ${seed}`).toEqual(commentsOf(classic));
    }
  });

  it("gives a document or a located error however it is damaged, and so does migrating it", () => {
    const scraps = [...'\n\r "\\#{}[].:=<-!|?@0', "[]", "<-", "||", "??", "with ", "on error ", "\nconst ", "é", ""];
    for (const seed of seeds(4 * FILES)) {
      const random = seeded(seed);
      let text = randomFile(random);
      random.some(1, 3, () => {
        const at = random.below(text.length);
        text = text.slice(0, at) + random.pick(scraps) + text.slice(at + random.below(4));
      });
      const isValid = parseBridgeDiagnostics(text).diagnostics.length === 0;
      try {
        parseBridge(migrate(text).text);
        expect(isValid).toBe(true);
      } catch (error) {
        expect(error, `seed ${seed}:\n${text}`).toBeInstanceOf(SyntaxError);
        expect(error.message).toMatch(isValid ? /^Cannot migrate the (?!block).* on line \d+/ : /line \d+/);
      }
    }
  });
});
