import { checkBridge, mergeBridgeDocuments, parseBridge, prettyPrintToSource, serializeBridge } from "bridgewire";
import { executeBridge } from "bridgewire";
import { describe, expect, it, vi } from "vitest";
import { migrate } from "../../../src/language/classic/migrate.js";
import { failuresOf } from "../../testing/support.js";

const fileOf = (version, ...lines) =>
  `version ${version}\n\nbridge Query.q {\n  with t\n  with input as i\n  with output as o\n\n  ${lines.join("\n  ")}\n}\n`;
const run = async (text, t, input) =>
  (await executeBridge({ document: parseBridge(text), operation: "Query.q", tools: { t }, input })).data;

describe.each(["1", "1.0", "1.3", "1.4"])("a file of version %s", (version) => {
  const text = fileOf(version, "t.id <- i.id # a || b", "o.a <- t.id", 'o.b = "?? <-!"');

  it("runs on every engine if it has no operator that changed", async () => {
    const scenario = { input: { id: 1 }, tools: { t: (input) => input }, assertData: { a: 1, b: "?? <-!" } };
    expect(await failuresOf({ bridge: text, scenarios: { "Query.q": { scenario } }, coverage: false })).toEqual({});
  });

  it("is formatted and checked, and migrating it changes only its header", () => {
    expect(prettyPrintToSource(text.replace("o.a <-", "o.a   <-"))).toBe(text);
    expect(checkBridge(parseBridge(text))).toEqual([]);
    expect(migrate(text)).toEqual({ text: text.replace(version, "1.5"), warnings: [] });
  });

  it.each(["o.a <- t.a || 1", "o.a <- t.a ?? 1", "t.a <-! i.a"])("is refused at %j, with the way to update", (wire) => {
    expect(() => parseBridge(fileOf(version, wire))).toThrow(
      /changed after version.* line 8\. Run "bridgewire migrate"/,
    );
  });
});

describe("migrating a 1.4 file", () => {
  it("keeps the meaning of its fallbacks", async () => {
    const { text, warnings } = migrate(fileOf("1.4", 'o.a <- t.a || "none"??"down" # note'));
    expect(text).toBe(fileOf("1.5", 'o.a <- t.a ?? "none" catch "down" # note'));
    expect(warnings).toMatchObject([{ message: expect.stringContaining('"??" became "catch"') }]);
    expect(await run(text, () => ({ a: 0 }))).toEqual({ a: 0 });
    expect(await run(text, () => ({}))).toEqual({ a: "none" });
    expect(await run(text, () => Promise.reject(new Error("down")))).toEqual({ a: "down" });
  });

  it.each(["t.a catch 1", "t?.a", 't.a ?? throw "No"', "t.a ?? t.b || 1"])(
    "takes %j for the present meaning",
    (chain) => {
      const lines = ["o.a <- t.a ?? 0", `o.b <- ${chain}`];
      const { text, warnings } = migrate(fileOf("1.4", ...lines));
      expect(text).toBe(fileOf("1.5", ...lines));
      expect(warnings).toMatchObject([{ message: expect.stringContaining("line 9") }]);
    },
  );

  it.each([
    ["t.a <-! i.a", ["force t catch null", "t.a <- i.a"]],
    ["o.a <-!t.a", ["force t catch null", "o.a <- t.a"]],
    ["o.a <-! i.a", ["o.a <- i.a"]],
  ])("forces the call of %j", (wire, lines) => {
    expect(migrate(fileOf("1.4", wire)).text).toBe(fileOf("1.5", ...lines));
  });

  it("forces a pipe as one call, with the wires to its handle", async () => {
    const document = parseBridge(migrate(fileOf("1.4", "t.n <- i.n || 7", "o.a <-! t:i.a", "o.b = 1")).text);
    for (const requestedFields of [["a"], ["b"]]) {
      const t = vi.fn(() => 1);
      await executeBridge({ document, operation: "Query.q", tools: { t }, input: { a: 2 }, requestedFields });
      expect(t.mock.calls.map(([input]) => input)).toEqual([{ n: 7, in: 2 }]);
    }
  });
});

it("serialises a 1.4 document that was merged with classic fallbacks as 1.5", () => {
  const merged = mergeBridgeDocuments(parseBridge("version 1.4"), parseBridge("bridge Query.q {\na <- b || 1\n}"));
  expect(parseBridge(serializeBridge(merged)).version).toBe("1.5");
});
