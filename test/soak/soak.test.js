import { describe, expect, it } from "vitest";
import { leaksBetween } from "./resources.js";
import { violationsIn } from "./scenarios.js";

describe("the soak objects to", () => {
  const calls = { profile: { fault: "healthy" }, balance: { fault: "status-500" }, parcels: { fault: "healthy" } };
  const rightAnswer = () => ({
    data: {
      account: {
        profile: "/profile of secret-a",
        balance: null,
        orders: [1, 2].map((id) => ({ ticket: 5, parcel: `/parcels/${id} of secret-a` })),
      },
    },
    errors: [{ message: "Failed.", path: ["account", "balance"], extensions: { code: "UPSTREAM_ERROR", status: 500 } }],
  });

  it.each([
    ["nothing in a right answer", () => {}, []],
    ["a healthy field that is null", ({ data }) => (data.account.profile = null), ["Wrong data"]],
    ["rows of a batch that changed places", ({ data }) => data.account.orders.reverse(), ["Wrong data"]],
    ["a failed field with no error", ({ errors }) => errors.pop(), ["Wrong errors"]],
    ["an error with no code", ({ errors }) => delete errors[0].extensions.code, ["Wrong errors"]],
    ["an error too many", ({ errors }) => errors.push(errors[0]), ["Wrong errors"]],
    ["a secret in an error", ({ errors }) => (errors[0].message = "secret-a"), ["A secret in an error"]],
    [
      "another request's data",
      ({ data }) => (data.account.profile = "/profile of secret-b"),
      ["Wrong data", "Another request's data"],
    ],
    [
      "another request's memo",
      ({ data }) => data.account.orders.forEach((order) => (order.ticket = 4)),
      ["Another request's memo"],
    ],
  ])("%s", (_, spoil, kinds) => {
    const answer = rightAnswer();
    spoil(answer);
    const violations = violationsIn(answer, { secret: "secret-a", calls }, new Set([4]));
    expect(violations.map((violation) => violation.split(":")[0])).toEqual(kinds);
  });

  it("one socket or timer left over, and to megabytes of memory", () => {
    expect(leaksBetween({ bytes: 0, sockets: 0, timers: 0 }, { bytes: 4e6, sockets: 1, timers: 1 })).toEqual([
      "Leaked bytes: 4000000",
      "Leaked sockets: 1",
      "Leaked timers: 1",
    ]);
  });
});
