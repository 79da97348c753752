import { describe, expect, it } from "vitest";
import { bridgeOf, fileOf, project } from "../cli/support.js";

/** The diagram's text, and its arrows with the boxes' labels in place of their identifiers. */
async function draw(text, args = "") {
  const { stdout } = await project({ "a.bridge": text }).run(`graph . ${args}`.trim());
  const labels = Object.fromEntries(
    [...stdout.matchAll(/^ +(n\d+)[[({]+"(.*)"/gm)].map(([, id, label]) => [id, label]),
  );
  const arrows = [...stdout.matchAll(/^ +(n\d+) (\S+>)(?:\|"(.*)"\|)? (n\d+)$/gm)];
  return {
    stdout,
    arrows: arrows.map(([, from, arrow, label = "", to]) => `${labels[from]} ${arrow}(${label}) ${labels[to]}`).sort(),
  };
}

describe.concurrent("graph", () => {
  it("follows wires through tool blocks, defines, aliases, pipes, lists and fallbacks, and shows no constant", async () => {
    const text = fileOf(
      'tool api from std.httpCall {\nwith context\n.token = "hunter2"\n.key <- context.key\n}',
      "define twice {\nwith input as i\nwith output as o\no.n <- i.n * 2\n}",
      bridgeOf("Query.other", "o.elsewhere <- i"),
      bridgeOf(
        "Query.a",
        `with api\nwith twice\nwith upper\nwith audit\nwith unread\nforce audit
        alias count <- api.count catch i.count
        twice.n <- count
        o.total <- i.exact ? twice.n : 0
        o.rows <- api.rows[] as row { .name <- upper:row.name }`,
      ),
    );
    const { stdout, arrows } = await draw(text, "Query.a");
    expect(arrows).toEqual([
      "api -->(count) count",
      "api -->(rows) each row",
      "audit -->(force) (forced)",
      "context.key -->(→ key) api",
      "count -->(→ n) twice",
      "each row -->(name) upper",
      "input.count -.->(catch) count",
      "input.exact -->(if) total",
      "input.n -->() n",
      "twice -->(n) total",
      "upper -->() rows[].name",
    ]);
    expect(stdout).not.toMatch(/hunter2|unread|elsewhere/);
  });

  it("draws calls, objects, lists, computed keys and mappings to values", async () => {
    const { arrows } = await draw(
      fileOf(
        "define twice <- { n: input.n * 2 }",
        `bridge Query.a <- {
          price: { sign: const.signs[input.code].short, total: twice(n: (input.n ?? context.n)).n }
          names: api(query: { id: input.id }).rows[] as row, at => upper(row.name, at: at)
          pair: [parent.a, { b: parent.b }] ?? throw(message: input.why)
        }`,
      ),
    );
    expect(arrows).toEqual([
      "api -->(rows) each row",
      "const.signs[].short -->() price.sign",
      "context.n -.->(?? → n) twice",
      "each row -->(name → in<br>index → at) upper",
      "input.code -->(key) price.sign",
      "input.id -->(→ query.id) api",
      "input.n -->() n",
      "input.n -->(→ n) twice",
      "input.why -.->(??) pair",
      "parent.a -->() pair[]",
      "parent.b -->() pair[].b",
      "twice -->(n) price.total",
      "upper -->() names[]",
    ]);
  });

  it("keeps names as text, even those that are Mermaid, HTML or Markdown", async () => {
    const { arrows } = await draw('bridge Query.end {\n  with subgraph\n  __x__ <- subgraph.a"]>&`$*\n}\n');
    expect(arrows).toEqual(["subgraph -->(a#34;]#62;#38;#96;#36;#42;) #95;#95;x#95;#95;"]);
  });

  it("draws all of a written ternary that looks like a lowered path", async () => {
    const { arrows } = await draw(fileOf(bridgeOf("Query.a", "with t\no.x <- t ? t?.a : t?.none")));
    expect(arrows.join()).toMatch(/^t -->\(.*none.*\) x$/);
  });

  it("draws a cycle, and a chain of any length", async () => {
    const chain = Array.from({ length: 5000 }, (_, at) => `alias a${at + 1} <- a${at}`).join("\n");
    const { arrows } = await draw(fileOf(bridgeOf("Query.a", `with t\nalias a0 <- t\n${chain}\nt.x <- a5000\no <- t`)));
    expect(arrows).toHaveLength(5003);
  });
});
