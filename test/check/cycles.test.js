import { describe, expect, it } from "vitest";
import { allMarks, body, marks, messages } from "./support.js";

const ECHO = "define echo { with input as i  with output as o  o.x <- i.x  o.y <- i.y  o.z <- i.w ?? i.z }\n";
const codes = (statements) => marks(ECHO + body(`with a  with b\n${statements}`)).map((mark) => mark.split(":")[0]);

describe("a cycle", () => {
  it("is reported once, where it closes, with the names on it", () => {
    const text = body("with b\nalias id <- b.id\napi.id <- id\nb.id <- api.id\no.a <- api.x\no.b <- b.x");
    expect(marks(text)).toEqual(["cycle: api.id"]);
    expect(messages(text)[0]).toMatch(/^Circular dependency: "api" needs "id", which needs "b", which needs "api"\./);
  });

  it.each([
    ["first terms that have fallbacks", "a.x <- b?.x ?? 1\nb.x <- a.x catch 2\no <- a"],
    ["a condition", "a.x <- a.x ? 1 : 2\no <- a"],
    ["a template", 'a.x <- "{a.x}"\no <- a'],
    ["a pipe", "a.x <- a:i.x\no <- a"],
    ["a mapping", "a.x <- i.rows[] as r { .y <- a.y }\no <- a"],
    ["the cheapest of several wires", "a.x <- a.x\na.x <- b.x\no <- a"],
    ["a force", "a.x <- a.x\nforce a"],
    ["a define", "with echo\necho.x <- echo.y\necho.y <- echo.x\no <- echo.x"],
    ["what only a fallback reads", "a.x <- a.x\no <- i.x ?? a"],
    ["what only a define's fallback reads", "with echo\na.x <- a.x\necho.z <- a\no <- echo.z"],
  ])("is an error through %s", (_, statements) => {
    expect(codes(statements)).toEqual(["cycle"]);
  });

  it.each([
    ["a fallback", "a.x <- i.x ?? b.x\nb.x <- a.x\no <- a"],
    ["a catch", "a.x <- b.x catch a.x\no <- a"],
    ["a branch", "a.x <- i.x ? a.x : 1\no <- a"],
    ["the right of an and", "a.x <- i.x and a.x\no <- a"],
    ["a dearer wire", "a.x <- a.x\na.x <- i.x\no <- a"],
    ["a fallback in a define", "with echo\necho.z <- echo.z\no <- echo.z"],
    ["another field of a define", "with echo\necho.x <- echo.y\necho.y = 1\no <- echo.x"],
    ["another instance of a define", "with echo as one  with echo as two\none.x <- two.x\ntwo.x <- two.y\no <- one.x"],
  ])("is none through %s", (_, statements) => {
    expect(codes(statements)).toEqual([]);
  });

  it("is an error among tool blocks", () => {
    const text = "tool a from f { with b\n.x <- b.x }\ntool b from f { with a\n.x <- a.x }\nbridge Query.q with a";
    expect(marks(text)).toEqual([expect.stringMatching(/^cycle/)]);
  });

  it("is only unused if nothing reads it", () => {
    expect(allMarks("bridge Query.q { with a  a.x <- a.x }")).toEqual(["unused-handle: with a"]);
  });
});
