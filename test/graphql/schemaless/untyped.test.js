import { describe, expect, it } from "vitest";
import { bridgeOf } from "../support.js";
import { faultsOf, queryRunner } from "./support.js";

const PARCEL = bridgeOf("Order.parcel", "with parent as order  o.code <- order.id");
const runnerOf = (wires, api) =>
  queryRunner(PARCEL + bridgeOf("Query.order", `with api  ${wires}`), { api: () => api });

describe("a field that a bridge on another type might answer", () => {
  it.each(["o <- api", "o.id <- api.id"])("is an error that names the cure if %s gives no type", async (wires) => {
    const result = await runnerOf(wires, { id: 1 })("{ order { id parcel { code } } }");
    expect(result.data).toEqual({ order: { id: 1, parcel: null } });
    expect(faultsOf(result)).toEqual([["order.parcel", "BRIDGE_NOT_FOUND"]]);
    expect(result.errors[0].message).toBe(
      'The object has no "parcel", and no "__typename" to tell whether the bridge "Order.parcel" answers it. ' +
        'Wire its type, as in "o.__typename = Order", or run the query with a schema.',
    );
  });

  it("is answered once the type is wired", async () => {
    const run = runnerOf("o.__typename = Order  o.id <- api.id", { id: 1 });
    expect(await run("{ order { parcel { code } } }")).toEqual({ data: { order: { parcel: { code: 1 } } } });
  });

  it("is judged for each element of a list, and is the data's own where the data has it", async () => {
    const run = runnerOf("o <- api", [{ parcel: { code: "own" } }, { __typename: "Gift" }, {}]);
    const result = await run("{ order { parcel { code } } }");
    expect(result.data.order).toEqual([{ parcel: { code: "own" } }, { parcel: null }, { parcel: null }]);
    expect(faultsOf(result)).toEqual([["order.2.parcel", "BRIDGE_NOT_FOUND"]]);
  });
});
