import { parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { fileWith, messageOf } from "./support.js";

const headlineOf = (text) => messageOf(text)?.split("\n")[0];

describe("a static error", () => {
  it("says what is wrong, in which file and line, and what to try, above a caret", () => {
    expect(messageOf(fileWith("with weather", "o.c <- wether.celsius"), { filename: "city.bridge" })).toBe(
      [
        'Unknown handle "wether" on line 6 of city.bridge. Did you mean "weather"?',
        " 6 |   o.c <- wether.celsius",
        "   |          ^^^^^^",
      ].join("\n"),
    );
  });

  it("keeps tabs before the caret, so that it lines up", () => {
    expect(messageOf("version 1.5\n\tconst\ta = 1;").split("\n").slice(1)).toEqual([
      " 2 | \tconst\ta = 1;",
      "   | \t     \t     ^",
    ]);
  });

  it("shows only the part of a long line that is around the fault", () => {
    const [, line, carets] = messageOf(`version 1.5 ${"const a = 1 ".repeat(1000)}; const b = 2`).split("\n");
    expect(line.length).toBeLessThan(300);
    expect(line[carets.indexOf("^")]).toBe(";");
  });

  it("is the first in written order, whether of grammar or of names", () => {
    expect(headlineOf(fileWith("o.a <- nobody", "o.b = ;"))).toContain("line 5");
    expect(headlineOf(fileWith("o.b = ;", "o.a <- nobody"))).toContain("line 5");
  });

  it.each([
    ["o.a = 1;", 'Unexpected ";" on line 5. Statements have no terminator; remove it.'],
    ["o.a = i.b", 'A path after "= i" on line 5. Read a value with "<-", or put the text in quotes.'],
    [
      "o.a: 1",
      'Unexpected ":" on line 5. A block holds wires, as in ".name <- value". An object with colons follows a "<-" or a "=>".',
    ],
    ["o.a <- 'x'", 'Unexpected "\'" on line 5. Strings take double quotes (").'],
    ["o.a <- !i.b", 'Unexpected "!" on line 5. Write "(not x)" for "!x".'],
    ["o.a <- i.a && i.b", 'Unexpected "&" on line 5. Write "and" to join conditions.'],
    ["o.a = 007", 'Unexpected "007" on line 5. A number has no leading zero; put it in quotes to keep it as text.'],
    ['o.a = "open', 'Unclosed string on line 5. End it with a double quote (").'],
    ["o.a <- i.rows.0", 'Unexpected "0" on line 5. Expected a key; write an index as [0].'],
    ["o.a <- i.rows[1.5]", 'Invalid index "1.5" on line 5. An index is a whole number.'],
    ["o.rows[0].id = 1", "Index [0] in a target on line 5. Build a list with a mapping, or wire it whole."],
    ["o.a <- i.a and not i.b", 'Unexpected "not" on line 5. Expected a value: after an operator, write (not x).'],
    ["o.a <- i.b ?? throw", 'Unexpected "}" on line 6. Expected a message in quotes after "throw".'],
    ["o.a <- i.b ?? break 0", 'Invalid level in "break 0" on line 5. A level is a whole number of at least 1.'],
    [
      'o.a <- "{i.a + 1}"',
      'Malformed placeholder "{i.a + 1}" on line 5. A placeholder holds no expression; compute it in an alias.',
    ],
    ['o.a <- "{.a}"', 'Malformed placeholder "{.a}" on line 5. Write {name.key}, or \\{ for a plain brace.'],
    [
      "o.a = { a: 1 }",
      'Invalid JSON on line 5. Unexpected "a". After "=" stands only a constant, and JSON has its keys in double quotes. A wire with "<-" takes any value.',
    ],
    [
      ".a = 1",
      'The relative target ".a" in a bridge on line 5. Start it with a handle, such as the "o" of "with output as o".',
    ],
    ["on error = 1", '"on error" in a bridge on line 5. It belongs in a tool block; a wire takes "catch".'],
    ["i.a = 1", 'A wire to "i" on line 5. The input is only read. A target is the output, a tool or a define.'],
    [
      "o.b <- o.a",
      'The output handle "o" is read on line 5. The output is only written. To use a value twice, give it an alias.',
    ],
    ["o.a <- input.a", 'Unknown handle "input" on line 5. It is declared as "i".'],
    ["with context as c o.a <- context.k", 'Unknown handle "context" on line 5. It is declared as "c".'],
    ["with a.get with b.get", 'A second handle named "get" on line 5. Rename one with "as".'],
    ["with t as from", 'The keyword "from" as the name of a handle on line 5. Choose another name.'],
    ["with context memoize", '"memoize" on context on line 5. Only a tool can be memoized.'],
    ["wiht input as j", 'Unexpected "input" on line 5. Did you mean "with"?'],
    ["o { // note", 'Unexpected "/" on line 5. A comment starts with "#", on each of its lines.'],
    ["alias n <- 2 o.b <- n-1", 'Unknown handle "n-1" on line 5. To subtract, put a space before the "-".'],
    [
      "o { .a <- i.x .b <- i.y }",
      'Unexpected "<-" on line 5. Expected a statement; one that starts with a dot needs a line of its own.',
    ],
    ["o.a <- i.rows[] { }", 'Unexpected "{" on line 5. Expected "as".'],
    ["o.a <- i.a ? 1", 'Unexpected "}" on line 6. Expected ":".'],
  ])("explains the statement %j", (statement, headline) => {
    expect(headlineOf(fileWith(statement))).toBe(headline);
  });

  it.each([
    ["version 2.0", 'Unsupported version "2.0" on line 1. This release reads "version 1.5" and other 1.x files.'],
    ["version 1.5 brigde Query.q {}", 'Unexpected "brigde" on line 1. Did you mean "bridge"?'],
    ["version 1.5 const input = 1", 'The keyword "input" as the name of a const on line 1. Choose another name.'],
    ["version 1.5 const c = GET", 'Invalid JSON in const "c" on line 1. Unexpected "GET". Expected a JSON value.'],
    ["version 1.5 bridge Query {}", 'Unexpected "{" on line 1. Expected ".".'],
    [
      "version 1.5 tool t from f { .l <- [1][] as e { with input } }",
      '"with input" in a tool block on line 1. Declare it in the bridge or define whose input it is.',
    ],
    [
      "version 1.5 tool t from f { with input }",
      '"with input" in a tool block on line 1. Declare it in the bridge or define whose input it is.',
    ],
    [
      "version 1.5 define d {} bridge Q.q { with d memoize }",
      '"memoize" on the define "d" on line 1. Memoize the tools inside it.',
    ],
    ["version 1.5 bridge Q.q {", 'Unexpected end of file on line 1. Expected "}" to close the bridge.'],
    [
      "version 1.5\nconst a = 1\n---\nconst b = 1",
      'Unexpected "-" on line 3. Expected "bridge", "tool", "define", "const" or "rename".',
    ],
  ])("explains the file %j", (text, headline) => {
    expect(headlineOf(text)).toBe(headline);
  });

  it("is a TypeError for what is not text", () => {
    expect(() => parseBridge(Buffer.from("version 1.5"))).toThrow(
      new TypeError('Expected the text of a .bridge file, but got object. Read the file as "utf8".'),
    );
  });
});
