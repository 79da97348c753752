import { formatBridgeError } from "bridgewire";
import { describe, expect, it } from "vitest";
import { inputsOf, nextTurn, summaryOf } from "../support.js";
import { importExample } from "../../support/docs.js";
import { shop } from "./shop.js";
import { abandonedCall, ask, startApollo } from "./support.js";

const recipe = (name, exported) => importExample("docs/hosts.md", name, { after: `export { ${exported} };` });

describe("under Apollo Server", () => {
  it("each failure is its field's, a tool's message is not masked, and formatError gets the place", async () => {
    const places = [];
    const formatError = (formatted, error) => (places.push(formatBridgeError(error)), formatted);
    const url = await startApollo({ schema: shop().schema, formatError });
    expect(summaryOf(await ask(url, "{ book { isbn title stock } }"))).toEqual({
      data: { book: { isbn: null, title: "Tides", stock: null } },
      errors: ["book.isbn BRIDGE_THROW: An ISBN is needed.", "book.stock TOOL_ERROR: depot-7.internal is down"],
    });
    expect(places).toEqual([expect.stringContaining("shop.bridge:6"), expect.stringContaining("shop.bridge:7")]);
  });

  it("the manual's formatError hides a tool's message", async () => {
    const { formatError } = await recipe("apollo-masking", "formatError");
    const result = await ask(await startApollo({ schema: shop().schema, formatError }), "{ book { isbn stock } }");
    expect(summaryOf(result).errors).toEqual([
      "book.isbn BRIDGE_THROW: An ISBN is needed.",
      "book.stock TOOL_ERROR: Unexpected error.",
    ]);
  });

  it("batched operations each have a batch of their own", async () => {
    const { schema, tools } = shop();
    const query = "{ shelf { author { id } } }";
    const results = await ask(await startApollo({ schema, allowBatchedHttpRequests: true }), [{ query }, { query }]);
    expect(results.map(({ data }) => data.shelf[2].author.id)).toEqual([3, 3]);
    expect(inputsOf(tools.authors).map(({ length }) => length)).toEqual([3, 3]);
  });

  it("the manual's signal aborts the tool in flight when the client disconnects, and only then", async () => {
    const { context, signalMapper } = await recipe("apollo-signal", "context, signalMapper");
    const { tool, leave } = abandonedCall();
    const { schema, tools } = shop({ tools: { depot: tool }, signalMapper });
    const url = await startApollo({ schema, context });
    await ask(url, "{ book { title } }");
    await leave(url, "{ book { price } }");
    await nextTurn();
    expect(tools.prices).not.toHaveBeenCalled();
    expect(tools.books.mock.calls[0][1].signal.aborted).toBe(false);
  });
});
