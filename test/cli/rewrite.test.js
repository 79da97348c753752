import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { GREETING, project } from "./support.js";

const UNTIDY = GREETING.replace("  o.text <- ", "o.text<-");
const CLASSIC = '# Says hello\nbridge Query.greet {\n  with input as i\n  text <- i.name || "you"\n}\n';
const forWindows = (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");

describe.concurrent("fmt", () => {
  it("keeps a file's encoding, line ends, accents and mode, and a link to it", async () => {
    const { run, read, path } = project({ "real/a.txt": forWindows(UNTIDY.normalize("NFD")) });
    chmodSync(path("real/a.txt"), 0o664);
    symlinkSync("real/a.txt", path("a.bridge"));
    expect(await run("fmt .")).toEqual({ status: 0, stdout: "a.bridge\n", stderr: "" });
    expect(read("real/a.txt", null)).toEqual(forWindows(GREETING.normalize("NFD")));
    expect(statSync(path("real/a.txt")).mode & 0o777).toBe(0o664);
    expect(lstatSync(path("a.bridge")).isSymbolicLink()).toBe(true);
    expect(readdirSync(path("real"))).toEqual(["a.txt"]);
  });

  it("touches no file that is broken, tidy, classic or read-only, and still does the others", async () => {
    const kept = {
      "a.bridge": `${UNTIDY}}`,
      "b.bridge": forWindows(GREETING),
      "c.bridge": CLASSIC,
      "r.bridge": UNTIDY,
    };
    const { run, read, path } = project({ ...kept, "d.bridge": UNTIDY });
    chmodSync(path("r.bridge"), 0o444);
    const stamps = () => Object.keys(kept).map((name) => statSync(path(name)).ctimeMs);
    const before = stamps();
    const { status, stdout, stderr } = await run("fmt .");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "d.bridge\n" });
    expect(stderr).toMatch(
      /^a.bridge:9:1: error: .*c.bridge is in the classic dialect.*Cannot write r.bridge: it is read-only/s,
    );
    expect(stamps()).toEqual(before);
    expect(read("d.bridge")).toBe(GREETING);
  });

  it("leaves the file whole if the disk takes only part of the new text", async () => {
    const text = UNTIDY + "# padding\n".repeat(500);
    const { shell, read, cwd } = project({ "a.bridge": text });
    const { status, stderr } = await shell("ulimit -f 1; bridgewire fmt .");
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("Cannot write a.bridge") });
    expect(read("a.bridge")).toBe(text);
    expect(readdirSync(cwd)).toEqual(["a.bridge"]);
  });

  it("with --check lists what would change, and writes nothing", async () => {
    const { run, read } = project({ "a.bridge": UNTIDY, "b.bridge": GREETING });
    expect(await run("fmt . --check")).toEqual({ status: 1, stdout: "a.bridge\n", stderr: "" });
    expect(read("a.bridge")).toBe(UNTIDY);
  });
});

describe.concurrent("migrate", () => {
  it("prints 1.5 text with the comments, and with --write stores that text as the file was saved", async () => {
    const { run, read } = project({ "a.bridge": forWindows(CLASSIC) });
    const { stdout: text } = await run("migrate a.bridge");
    expect(text).toMatch(/^version 1\.5$/m);
    expect(text).toContain("# Says hello");
    expect(read("a.bridge", null)).toEqual(forWindows(CLASSIC));

    expect(await run("migrate . --write")).toEqual({ status: 0, stdout: "a.bridge\n", stderr: "" });
    expect(read("a.bridge", null)).toEqual(forWindows(text));
    expect(JSON.parse((await run("run . Query.greet")).stdout)).toEqual({ text: "you" });
  });

  it("rewrites the operators of a 1.4 file, while one without them is formatted, checked and run as it is", async () => {
    const early = (wire) => `version 1.4\nbridge Query.q {\nwith input as i\nwith output as o\n${wire}\n}\n`;
    const { run, read } = project({ "a.bridge": early("o.a <- i.a || 1"), "b.bridge": early("o.a <- i.a") });
    expect(await run("fmt b.bridge")).toMatchObject({ status: 0, stdout: "b.bridge\n" });
    expect(await run("check b.bridge")).toMatchObject({ status: 0 });
    expect(JSON.parse((await run('run b.bridge Query.q --input {"a":2}')).stdout)).toEqual({ a: 2 });

    expect(await run("migrate a.bridge --write")).toMatchObject({ status: 0, stdout: "a.bridge\n" });
    expect(read("a.bridge")).toBe(early("o.a <- i.a ?? 1").replace("1.4", "1.5"));
  });

  it("warns of dropped lines, and leaves alone what it can't or needn't rewrite", async () => {
    const files = {
      "a.bridge": "bridge Query.a {\n  with t\n  t.sort[0] <- x\n}\n",
      "b.bridge": UNTIDY,
      "c.bridge": "bridge Query.c {\n  a = 1\n  a = 2\n}\n",
    };
    const { run, read } = project(files);
    const { status, stdout, stderr } = await run("migrate . --write");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "c.bridge\n" });
    expect(stderr).toMatch(/line 3 of a\.bridge.*c\.bridge:3:3: warning: .*dropped/s);
    expect([read("a.bridge"), read("b.bridge")]).toEqual([files["a.bridge"], UNTIDY]);
  });
});
