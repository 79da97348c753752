/** What a request asks for, what goes wrong with it, and which answer is right. */
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { FAULTS, holderOf } from "./upstream.js";

export const QUERY = `query ($profile: Call!, $balance: Call!, $parcels: Call!) {
  account(profile: $profile, balance: $balance) { profile balance orders { ticket parcel(call: $parcels) } }
}`;

const CALLS = ["profile", "balance", "parcels"];
const FAILURES = Object.keys(FAULTS).filter((fault) => fault !== "healthy");
export const STALLS = FAILURES.filter((fault) => FAULTS[fault].error.code === "TOOL_TIMEOUT");

/** Only calls that stall have a time limit. So however busy the machine is, each request has one right answer. */
export function randomScenario(random) {
  const secret = `secret-${randomUUID()}`;
  const eachCall = (make) => Object.fromEntries(CALLS.map((name) => [name, make()]));
  const stall = () => ({ fault: random.pick(STALLS) });
  if (random.chance(0.01)) return { secret, path: "/hasty", calls: eachCall(stall) };

  const calls = eachCall(() => {
    const fault = random.chance(0.1) ? random.pick(FAILURES) : "healthy";
    return { fault, timeoutMs: STALLS.includes(fault) ? 100 : null };
  });
  if (!random.chance(0.05)) return { secret, path: "/patient", calls };

  // This stall has no time limit: only the client's leaving can end it.
  const stalled = { ...calls, [random.pick(CALLS)]: stall() };
  return { secret, path: "/patient", calls: stalled, leaves: random.chance(0.5) ? "at a stall" : random.below(20) };
}

function rightAnswer({ secret, calls }, ticket) {
  const errors = [];
  const field = (call, resource, ...path) => {
    const { error } = FAULTS[calls[call].fault];
    if (error) errors.push({ path: ["account", ...path], extensions: error });
    return error ? null : holderOf(secret, resource);
  };
  const account = {
    profile: field("profile", "/profile", "profile"),
    balance: field("balance", "/balance", "balance"),
    orders: [0, 1].map((at) => ({ ticket, parcel: field("parcels", `/parcels/${at + 1}`, "orders", at, "parcel") })),
  };
  return { data: { account }, errors };
}

/** All that is wrong with an answer. `tickets` holds those of earlier answers, and gains this one's. */
export function violationsIn(answer, scenario, tickets) {
  const { data, errors = [] } = answer;
  const ticket = data?.account?.orders?.[0]?.ticket;
  const right = rightAnswer(scenario, ticket);
  const isReported = ({ path, extensions }) =>
    errors.some(
      (error) =>
        isDeepStrictEqual(error.path, path) &&
        Object.entries(extensions).every(([key, value]) => error.extensions?.[key] === value),
    );
  const text = JSON.stringify(answer);
  const holds = {
    "Wrong data": Number.isInteger(ticket) && isDeepStrictEqual(data, right.data),
    "Wrong errors": errors.length === right.errors.length && right.errors.every(isReported),
    "Another request's data": !text.replaceAll(scenario.secret, "").includes("secret-"),
    "Another request's memo": !tickets.has(ticket),
    "A secret in an error": !JSON.stringify(errors).includes("secret-"),
  };
  if (ticket) tickets.add(ticket);
  return Object.keys(holds)
    .filter((kind) => !holds[kind])
    .map((kind) => `${kind}: ${JSON.stringify(scenario)} got ${text}`);
}
