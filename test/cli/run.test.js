import { describe, expect, it } from "vitest";
import { bridgeOf, fileOf, project } from "./support.js";

const { run, start, read } = project({
  "a.bridge": fileOf(
    bridgeOf("Query.echo", "with parent as p\no.input <- i\no.context <- ctx\no.parent <- p"),
    bridgeOf("Query.odd", "with odd\no <- odd"),
    bridgeOf("Query.nothing", "o <- i.absent"),
    bridgeOf("Query.large", "with large\no <- large"),
    bridgeOf("Query.stuck", "with never\no <- never"),
    bridgeOf("Mutation.note", 'with notes.late as late\nforce late catch null\no = "taken"'),
  ),
  "b.bridge": fileOf(
    bridgeOf("Query.shelf", "with slow\nwith locked\nlocked.x <- slow\no.title <- slow\no.stock <- locked.count"),
  ),
  "tools.mjs": `import { writeFileSync } from "node:fs";
    import { setTimeout as sleep } from "node:timers/promises";
    setInterval(() => {}, 1000);
    console.log("connected");
    export default {
      slow: () => sleep(20, "Emma"),
      locked: async () => { throw new Error("the shelf is \\x1b[31mlocked"); },
      odd: () => ({ big: 2n ** 64n, absent: undefined, list: [undefined, NaN], map: new Map([["a", new Set([1])]]) }),
      large: () => "x".repeat(3e6),
      never: () => new Promise(() => {}),
      notes: { late: () => sleep(200).then(() => writeFileSync("note.txt", "written")) },
    };`,
});
const withTools = (args) => run(`run . ${args} --tools tools.mjs`);

describe.concurrent("run", () => {
  it("gives a bridge its input, context, parent and only the named variables", async () => {
    const args = 'run . Query.echo --input @- --context {"env":{"A":"a"},"n":1} --parent {"p":1} --env B,C';
    const { stdout } = await run(args, { stdin: '{"id": 12345678901234567890}', env: { B: "b", C: "", D: "d" } });
    expect(JSON.parse(stdout)).toEqual({
      input: { id: "12345678901234567890" },
      context: { env: { A: "a", B: "b", C: "" }, n: 1 },
      parent: { p: 1 },
    });
  });

  it("calls only what --fields needs, keeps stdout for the data, and ends though the tools hold a timer", async () => {
    expect(await withTools("Query.shelf --fields title")).toEqual({
      status: 0,
      stdout: '{\n  "title": "Emma"\n}\n',
      stderr: "connected\n",
    });
  });

  it("warns of a field in --fields that nothing wires", async () => {
    const { stderr } = await run("run . Query.echo --fields input.a,contxt,*");
    expect(stderr).toBe('warning: Query.echo has no wire to "contxt". Did you mean "context"?\n');
  });

  it("reports a failure at its file, line and caret, and draws the calls that were made", async () => {
    const { status, stdout, stderr } = await withTools("Query.shelf --trace");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toContain("  --> b.bridge:11:12\n");
    expect(stderr).toContain("11 | o.stock <- locked.count\n   |            ^^^^^^^^^^^^\n");
    expect(stderr).toMatch(
      /^slow +0\.0 ms +[\d.]+ ms {2}\|█+ *\|\nlocked .*\| +░+ *\| failed: the shelf .*\n2 calls in /m,
    );
    expect(stderr).not.toContain("\x1b");
  });

  it("prints data that JSON cannot hold in the nearest form", async () => {
    const [odd, nothing] = await Promise.all([withTools("Query.odd"), withTools("Query.nothing")]);
    expect(JSON.parse(odd.stdout)).toEqual({ big: "18446744073709551616", list: [null, null], map: { a: [1] } });
    expect(nothing.stdout).toBe("null\n");
  });

  it("writes all of a large result, and stops quietly if the reader leaves", async () => {
    const cut = start("run . Query.large --tools tools.mjs");
    cut.child.stdout.once("data", () => cut.child.stdout.destroy());
    expect((await withTools("Query.large")).stdout).toHaveLength(3e6 + 3);
    expect(await cut.ended).toMatchObject({ status: 0, stderr: "connected\n" });
  });

  it("gives up on a call after --timeout", async () => {
    const { status, stderr } = await withTools("Query.stuck --timeout 10");
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("timed out after 10ms") });
  });

  it("lets a forced call finish after the data is printed", async () => {
    const { stdout, stderr } = await withTools("Mutation.note --trace");
    expect(stdout).toBe('"taken"\n');
    expect(read("note.txt")).toBe("written");
    expect(stderr).toMatch(/^notes\.late .*█/m);
  });
});

describe.concurrent("run --query", () => {
  it("takes variables and the name of an operation", async () => {
    const query = "query A { nothing } query B($n: Int) { e: echo(n: $n) { input } }";
    const { status, stdout } = await run([
      "run",
      ".",
      "--query",
      query,
      "--variables",
      '{"n":2}',
      "--operation-name",
      "B",
    ]);
    expect([status, JSON.parse(stdout)]).toEqual([0, { data: { e: { input: { n: 2 } } } }]);
  });

  it("prints the healthy fields with the errors, locates those on stderr, and exits with 1", async () => {
    const { status, stdout, stderr } = await withTools("--query {shelf{title,stock}} --trace");
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      data: { shelf: { title: "Emma", stock: null } },
      errors: [{ path: ["shelf", "stock"], extensions: { code: "TOOL_ERROR" } }],
    });
    expect(stderr).toMatch(/--> b\.bridge:11:12.*2 calls in /s);
  });

  it("names curly quotes", async () => {
    expect(await run("run . --query {echo(a:“b”)}")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("curly quote"),
    });
  });
});

describe.concurrent("run --query --schema", () => {
  const orders = project({
    "orders.bridge": fileOf(
      bridgeOf(
        "Query.order",
        "with std.str.toUpperCase as up\nup.in <- ctx.name\no.id <- i.id\no.name <- up\no.count <- ctx",
      ),
      bridgeOf("Order.parcel", 'with parent as order\no <- "P-{order.id}"'),
    ),
    "schema.graphql": `type Query { order(id: Int = 7): Order }  type Subscription { sold: Order }
      type Order { id: Int, name: String, count: Int, parcel: String }`,
  });
  const ask = (query, more = "") => orders.run(`run . --schema schema.graphql --query ${query} ${more}`.trim());

  it("takes types and defaults from the schema", async () => {
    const { status, stdout } = await ask("{order{name,parcel}}", '--context {"name":"ada"}');
    expect([status, JSON.parse(stdout)]).toEqual([0, { data: { order: { name: "ADA", parcel: "P-7" } } }]);
  });

  it("is needed where the data names no type, as the error says", async () => {
    expect(await orders.run("run . --query {order{parcel}}")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("or run the query with a schema"),
    });
  });

  it.each([
    ["{order{count}}", 1, /"Order.count" got an object.*orders\.bridge:\d+/s],
    ["{order{parcell}}", 1, /Did you mean "parcel"/],
    ["{order{", 1, /Syntax Error/],
    ["subscription{sold{id}}", 2, /bridgewire serve/],
  ])("says what is wrong with %s", async (query, status, message) => {
    expect(await ask(query)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  });

  it("prints a failure once", async () => {
    expect((await ask("{order{count}}")).stderr.match(/got an object/g)).toHaveLength(1);
  });

  it("goes only with a query", async () => {
    expect(await orders.run("run . Query.order --schema schema.graphql")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--schema goes with --query"),
    });
  });
});
