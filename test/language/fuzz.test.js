import { parseBridge, parseBridgeDiagnostics, prettyPrintToSource, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { migrate } from "../../src/language/classic/migrate.js";
import { randomFile } from "./classic/random-files.js";
import { SEARCH, seeds } from "../support/effort.js";
import { seeded } from "../support/random.js";
import { classicSuites, commentsOf, randomPrograms, rejectedSuites, validSuites } from "./corpus.js";
import { treeOf } from "./support.js";

const SUITES = [...validSuites, ...rejectedSuites, ...classicSuites];
const ORIGINALS = [...SUITES.map((suite) => suite.bridge), ...randomPrograms(20).map((program) => program.text)];
const FRAGMENTS = [
  ..."version bridge tool define const with as from alias input output on error force catch memoize".split(" "),
  ..."and or not throw panic continue break true null extend o i a 0 -1 1.5 1e999 @1 /a".split(" "),
  ...'<- <-! = . ?. ... : ? || ?? == < + - * / ( ) [ ] [] { } , " \\ # "{ }" “'.split(" "),
  ...'=== !== ! && // /* """ ` ${ $id => -> ; https://a.example/b?c=1 ctx undefined return'.split(" "),
  ...String.raw`f( f() a: "k": ...a [a] ?.[ ."k" .\"k\" throw( parent []~as~e~=> ,~n ({ })`
    .split(" ")
    .map((text) => text.replaceAll("~", " ")),
  ...[" ", "\n", "\r", "\t", "\0", "\uFEFF", "\u2028", "\ud800", "😀", "é"],
];

function mutate(text, random) {
  const at = random.below(text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  const fragment = random.pick(FRAGMENTS);
  return random.pick([
    () => before + fragment + after,
    () => `${before} ${fragment} ${after}`,
    () => before + after.slice(1 + random.below(12)),
    () => before + after.replace(/[\w-]+/, fragment),
    () => before + after.replace(/\s+/, random.pick(["", " ", "\n"])),
    () => before + random.pick(ORIGINALS).slice(at, at + 40) + after,
  ])();
}

const bytes = (random) => Buffer.from(random.some(0, 200, () => random.below(256))).toString();
const soup = (random) => random.some(0, 40, () => random.pick(FRAGMENTS)).join(random.pick(["", " "]));
const opening = (random) =>
  random.pick(["", "version 1.5\n", "version 1.4\nbridge Q.q {\n", "version 1.5\nbridge Q.q {\n", "bridge Q.q {\n"]);

/** A random value made of the short forms, which parses. */
function shortValue(random, depth = 3) {
  const value = () => shortValue(random, depth - 1);
  const key = () => random.pick(["a", "a.b", "or", "catch", '"$top"', 'a."b.c"']);
  const member = () => (random.chance(0.2) ? `...${value()}` : `${key()}: ${value()}`);
  const members = () => random.some(0, 3, member).join(random.pick([", ", "\n", ", # c\n"]));
  if (depth === 0)
    return random.pick(["1", "input.a", 'context?."b c"', '"{input.a[parent.k]}"', '{"a": "{b}"}', "[]"]);
  return random.pick([
    () => `f(${members()})${random.pick(["", ".a[0]", "?.b"])}`,
    () => `a.b((${value()}), ${members()})`,
    () => `{ ${members()} }`,
    () => `[${random.some(1, 3, value).join(", ")}]`,
    () => `input.a${random.pick(["", "?."])}[${value()}].b`,
    () => `(input.a[] as e, n => ${value()})`,
    () => `(input.a[] as e { .a <- ${value()} })`,
    () => `(${value()} ?? throw(${members()})) + 1`,
    () => `(${value()} catch "{input.a}")`,
    () => `(input.a ? continue : ${value()})`,
  ])();
}

const shortProgram = (random) =>
  `version 1.5\ndefine d <- ${shortValue(random)}\nbridge Query.q {\noutput."a b" <- ${shortValue(random)}\n}`;

it("parses every program made of the short forms", () => {
  for (const seed of seeds(40)) {
    const text = shortProgram(seeded(seed));
    expect(attempt(() => parseBridge(text)).error, text).toBeUndefined();
  }
});

function attempt(work) {
  try {
    return { value: work() };
  } catch (error) {
    return { error };
  }
}

function checkDiagnostics(text, error) {
  const { document, diagnostics, startLines } = parseBridgeDiagnostics(text);
  const lines = text.split(/\r\n?|\n/);
  expect(document.source).toBe(text);
  expect([...startLines.keys()]).toEqual([...document.instructions]);
  expect(diagnostics.some(({ severity }) => severity === "error")).toBe(error !== undefined);
  for (const { start, end } of diagnostics.map(({ range }) => range)) {
    expect(end.line - start.line || end.character - start.character).toBeGreaterThanOrEqual(0);
    for (const { line, character } of [start, end])
      expect(character >= 0 && character <= lines[line].length).toBe(true);
  }
  if (error) expect(error.message).toMatch(new RegExp(`line ${diagnostics[0].range.start.line + 1}\\b`));
}

function checkPrinters(text, document) {
  const formatted = prettyPrintToSource(text);
  expect(treeOf(formatted)).toBe(treeOf(text));
  expect(prettyPrintToSource(formatted)).toBe(formatted);
  expect(formatted.replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
  if (document.version === undefined || document.instructions.length === 0) return;
  expect(commentsOf(formatted)).toEqual(commentsOf(text));
  expect(treeOf(serializeBridge(document))).toBe(treeOf(text));
}

/** `migrate` gives a 1.5 text that it would leave alone, or a located error. It refuses a valid text only by name. */
function checkMigration(text, document) {
  const { value, error } = attempt(() => migrate(text));
  if (error) {
    expect(error).toBeInstanceOf(SyntaxError);
    expect(error.message).toMatch(document ? /^Cannot migrate .*line \d+/s : /line \d+/);
  } else {
    expect(parseBridge(value.text).version).not.toMatch(/^1(\.[0-4])?$/);
    expect(migrate(value.text)).toEqual({ text: value.text, warnings: [] });
  }
}

const mutated = (text, random, least = 1) => random.some(least, 3, () => random).reduce(mutate, text);
const asEarlyVersion = (text, random) =>
  text.replace("version 1.5", "version 1.4").replace(/<-/g, () => (random.chance(0.2) ? "<-!" : "<-"));

describe.each([
  ["random bytes", (random) => opening(random) + bytes(random)],
  ["random tokens", (random) => opening(random) + soup(random)],
  ["a program cut short", (random) => ((text) => text.slice(0, random.below(text.length)))(random.pick(ORIGINALS))],
  ["a mutated program", (random) => mutated(random.pick(ORIGINALS), random)],
  ["a program of short forms, perhaps mutated", (random) => mutated(shortProgram(random), random, 0)],
  ["a mutated classic file", (random) => mutated(randomFile(random), random)],
  ["a program of version 1.4", (random) => mutated(asEarlyVersion(random.pick(ORIGINALS), random), random, 0)],
])("%s", (_, textOf) => {
  it(
    "gives a document that can be printed and migrated, or a located error that the diagnostics have too",
    () => {
      for (const seed of seeds(40)) {
        const text = textOf(seeded(seed));
        const { value: document, error } = attempt(() => parseBridge(text));
        const fault = attempt(() => {
          if (error) expect(error).toBeInstanceOf(SyntaxError);
          checkDiagnostics(text, error);
          checkMigration(text, document);
          if (document) checkPrinters(text, document);
          else expect(attempt(() => prettyPrintToSource(text)).error?.name ?? "SyntaxError").toBe("SyntaxError");
        }).error;
        if (fault) throw new Error(`Seed ${seed}: ${JSON.stringify(text)}`, { cause: fault });
      }
    },
    SEARCH.timeout,
  );
});
