import { bridge, parseBridge, prettyPrintToSource } from "bridgewire";
import { describe, expect, it } from "vitest";

const HEADER = "version 1.5\n\n";
const format = (text, options) => prettyPrintToSource(HEADER + text, options).slice(HEADER.length, -1);
const formatStatement = (text) => format(`tool t from f {\n${text}\n}`).slice("tool t from f {\n  ".length, -2);

describe("prettyPrintToSource", () => {
  it.each([
    ["o . a<-i ?. b [ 0 ]??c||d  catch  e", "o.a <- i?.b[0] ?? c || d catch e"],
    ["o.a<-( a+1 )*-2/b>=c  and(not  d)", "o.a <- (a + 1) * -2 / b >= c and (not d)"],
    ["o.a <- a.n -1", "o.a <- a.n - 1"],
    ["o.a <- c?a:t : u . k : b", "o.a <- c ? a : t:u.k:b"],
    ["o.a <- c?( t : a ):[ 1 ]", "o.a <- c ? (t:a) : [1]"],
    ["o.a <- a[ -1 ]", "o.a <- a[-1]"],
    ['. a={ "a":1 ,"b" :[ 1,-2 ] , "c":{ } }', '.a = {"a": 1, "b": [1, -2], "c": {}}'],
    [".path=/v2/a.b", ".path = /v2/a.b"],
    ["with  a . b @2.1  as  c  memoize", "with a.b@2.1 as c memoize"],
    ["...<-x", "... <- x"],
    ["on  error<-c . d", "on error <- c.d"],
    [".a=1   .b=2", ".a = 1 .b = 2"],
    ['.a<-"{ i.x }  a\n   b"', '.a <- "{ i.x }  a\n   b"'],
  ])("spaces %j as %j", (given, wanted) => {
    expect(formatStatement(given)).toBe(wanted);
  });

  it("ends a line at a block's opening brace, and gives its closing brace a line", () => {
    expect(format("bridge Q.q{o.a<-x [ ] as e{.b{}}catch[]}")).toBe(bridge`
      bridge Q.q {
        o.a <- x[] as e {
          .b {
          }
        }
        catch []
      }
    `);
  });

  it("joins a line of only a brace, as or its name to the line before", () => {
    expect(format("bridge Q.q\n\n{\nwith a\nas\nb\nwith c\nas d\no <- x[]\nas e\n{\n}\n}")).toBe(bridge`
      bridge Q.q {
        with a as b
        with c as d

        o <- x[] as e {
        }
      }
    `);
  });

  it.each(["", "\t", "        "])("hangs the rest of a statement by one level, if it was indented by %j", (indent) => {
    expect(formatStatement(`.a <- x\n${indent}?? y\n.b <-\n${indent}z`)).toBe(".a <- x\n    ?? y\n  .b <-\n    z");
  });

  it("puts all that follows a block under its closing brace", () => {
    expect(format("define d {\no <- x\n?? y[] as e {} ?? []\ncatch 1\no <- z\n?? 2\n}")).toBe(bridge`
      define d {
        o <- x
          ?? y[] as e {
          }
          ?? []
          catch 1
        o <- z
          ?? 2
      }
    `);
  });

  it("does not hang an opening brace that a comment keeps from its line", () => {
    expect(format("define d # why\n    {\no.a = 1\n}")).toBe("define d # why\n{\n  o.a = 1\n}");
  });

  it("indents JSON that spans lines", () => {
    expect(format('const c=\n{\n"a":[\n{\n"b":{}\n},\n2\n]\n      }')).toBe(bridge`
      const c = {
        "a": [
          {
            "b": {}
          },
          2
        ]
      }
    `);
  });

  it("places blank lines around the header, the blocks and the with lines", () => {
    const given =
      "\n\nversion 1.5 const a=1\nconst b=2\n\n\n\nconst c=3 tool t from f{\n\nwith a\n\nwith b\n.k=1}\n" +
      "define d{with a\no<-a\n\n\n\no<-a}bridge Q.q with t\n\n\n";
    const wanted = bridge`
      version 1.5

      const a = 1
      const b = 2

      const c = 3

      tool t from f {
        with a
        with b
        .k = 1
      }

      define d {
        with a

        o <- a

        o <- a
      }

      bridge Q.q with t
    `;
    expect(prettyPrintToSource(given)).toBe(`${wanted}\n`);
  });

  it("keeps each comment in its place, and with the line below it", () => {
    const given =
      "# top\nversion 1.5#a\n  # about\nbridge Q.q{   # b  \nwith a\n# wire\no<-a\n# last\n}#c\n\n\n  # end";
    const wanted = bridge`
      # top
      version 1.5 #a

      # about
      bridge Q.q { # b
        with a

        # wire
        o <- a
        # last
      } #c

      # end
    `;
    expect(prettyPrintToSource(given)).toBe(`${wanted}\n`);
  });

  it.each([
    [{ tabSize: 4 }, "    "],
    [{ tabSize: 0 }, " "],
    [{ tabSize: 8, insertSpaces: false }, "\t"],
  ])("indents as %j asks", (options, unit) => {
    expect(format("define d{o{.a=1}}", options)).toBe(`define d {\n${unit}o {\n${unit}${unit}.a = 1\n${unit}}\n}`);
  });

  it("writes LF and no byte order mark", () => {
    const saved = '\uFEFFversion 1.5\r\n\r\ndefine d {\r\n\to.a = "x\r\ny"\r}';
    expect(prettyPrintToSource(saved)).toBe('version 1.5\n\ndefine d {\n  o.a = "x\ny"\n}\n');
  });

  it("throws on a grammar error, with its line, but not on an undeclared name", () => {
    expect(() => format("bridge Q.q {\no.a <- }")).toThrow('Unexpected "}" on line 4');
    expect(format("bridge Q.q { o.a<-nobody }")).toBe("bridge Q.q {\n  o.a <- nobody\n}");
  });

  it.each([
    "const input = 1",
    "tool from from f",
    "define context {\n}",
    "define d {\n  with t as as\n}",
    "define d {\n  with a.get\n  with b.get\n}",
    "define d {\n  with input as i\n  i.a = 1\n}",
  ])("does not throw on the name error in %j", (text) => {
    expect(() => parseBridge(HEADER + text)).toThrow(SyntaxError);
    expect(format(text.replaceAll(" ", "   "))).toBe(text);
  });
});
