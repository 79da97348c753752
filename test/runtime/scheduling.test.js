import { BridgeAbortError, BridgePanicError, BridgeTimeoutError } from "bridgewire";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { SEARCH, seeds } from "../support/effort.js";
import { seeded } from "../support/random.js";
import { broken, define, echo, engines, gate, nextTurn, query, spy, stalled } from "../support/engines.js";

// Vitest fails the suite for any unhandled rejection, so each test also shows that it leaves none.
beforeEach(() => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(async () => {
  await nextTurn();
  const timersLeft = vi.getTimerCount();
  vi.useRealTimers();
  expect(timersLeft).toBe(0);
});

/** What the promise settles with, or "pending" if it waits for something other than promise jobs. */
const outcomeOf = (promise) => Promise.race([promise.catch((error) => error), nextTurn().then(() => "pending")]);

describe.each(engines)("$name", ({ run, dataOf, errorOf }) => {
  describe("toolTimeoutMs", () => {
    it("is 15 seconds by default, and a late rejection changes nothing", async () => {
      const slow = gate();
      const failing = errorOf(query("with slow  o <- slow"), { tools: { slow } });
      await nextTurn();
      vi.advanceTimersByTime(14_999);
      expect(await outcomeOf(failing)).toBe("pending");
      vi.advanceTimersByTime(1);
      const { message, cause } = await failing;
      expect(message).toBe('Tool "slow" timed out after 15000ms');
      expect(cause).toBeInstanceOf(BridgeTimeoutError);
      slow.fail(new Error("late"));
    });

    it.each([0, Infinity, 2 ** 31])("of %d sets no timer", async (toolTimeoutMs) => {
      const running = run(query("with stalled  o <- stalled"), { tools: { stalled }, toolTimeoutMs });
      expect([await outcomeOf(running), vi.getTimerCount()]).toEqual(["pending", 0]);
    });

    it("leaves no timer once the calls have ended, also after the run has failed", async () => {
      const [slow, slower] = [gate(), gate()];
      const body = "with slow  with slower  with broken  force broken  o.a <- slow  o.b <- slower";
      await errorOf(query(body), { tools: { slow, slower, broken } });
      slow.open(1);
      slower.fail(new Error("late"));
      await nextTurn();
      expect(vi.getTimerCount()).toBe(0);
    });
  });

  describe("an abort", () => {
    it.each([{}, { sync: true }, { batch: true }])("stops a call of a %j tool, whatever guards it", async (bridge) => {
      const t = spy(echo, bridge);
      const blocks = `tool safe from t { on error = 1 }  ${query("with safe  o.v <- safe?.x catch 2")}`;
      const error = await errorOf(blocks, { tools: { t }, signal: AbortSignal.abort(), trace: "basic" });
      expect(error).toBeInstanceOf(BridgeAbortError);
      expect([error.traces, t.mock.calls]).toEqual([[], []]);
    });

    it.each([
      ["a call that then fails is fatal", "slow catch 1", (slow) => slow.fail(new Error("cut")), "BridgeAbortError"],
      ["the next call is not made", "echo:slow", (slow) => slow.open({}), "BridgeAbortError"],
      ["a run that needs no other call succeeds", "slow", (slow) => slow.open({ name: "done" }), "done"],
    ])("waits for the call in flight, and %s", async (_, source, finish, name) => {
      const [slow, controller] = [gate(), new AbortController()];
      const options = { tools: { slow, echo }, signal: controller.signal };
      const running = dataOf(query(`with slow  with echo  o <- ${source}`), options);
      controller.abort();
      expect(await outcomeOf(running)).toBe("pending");
      finish(slow);
      expect((await outcomeOf(running)).name).toBe(name);
    });
  });

  describe("a cycle", () => {
    it.each([
      ["aliases", query("alias a <- b  alias b <- a  o.v <- a catch 1"), /a → b → a/],
      ["a define's input", define("d", "o.x <- i.x") + query("with d  d.x <- d.x  o.v <- d?.x"), /d\.x/],
      [
        "a mapping, after a wait",
        query("with echo  alias a <- [1][] as e { .v <- echo ? b : 0 }  alias b <- a  o.v <- a"),
        /a → b/,
      ],
      [
        "on error",
        `tool a from broken { with b  on error <- b }  tool b from broken { with a  on error <- a }
         ${query("with a  o <- a")}`,
        /a → b/,
      ],
      [
        "a mapping that two reads of a define's input share",
        define("d", "o.x <- i.rows  o.y <- i.rows.length") +
          query("with d  with echo  d.rows <- [1][] as e { .v <- echo ? d.y : 0 }  o.v <- d.x"),
        /d\.y/,
      ],
      [
        "a mapping that two reads of a define's output share",
        define("d", "o.x <- [1][] as e { .v <- i.w }") + query("with d  with echo  d.w <- echo ? d : 0  o.v <- d.x"),
        /input\.w/,
      ],
    ])("through %s is a panic that names it", async (_, blocks, names) => {
      const error = await outcomeOf(run(blocks, { tools: { echo, broken } }));
      expect(error).toBeInstanceOf(BridgePanicError);
      expect(error.message).toMatch(/^Circular dependency detected/);
      expect(error.message).toMatch(names);
    });

    it("does not pass through a force that nothing waits for", async () => {
      const blocks = define("d", "with echo  echo.y <- i.y  force echo catch null  o.x = 1  o.z <- i.y");
      const data = await dataOf(blocks + query("with d  d.y <- d.x  o.x <- d.x  o.z <- d.z"), { tools: { echo } });
      expect(data).toEqual({ x: 1, z: 1 });
    });

    it("never hangs a random program, and is found whether its tools wait or not", SEARCH, async () => {
      for (const seed of seeds(30)) {
        const blocks = tangledProgram(seeded(seed));
        const [waiting, direct] = [async () => ({ x: 1 }), () => ({ x: 1 })].map(async (t) => {
          const outcome = await outcomeOf(run(blocks, { tools: { t } }));
          return outcome.data ?? outcome.name ?? outcome;
        });
        expect(await waiting, blocks).toEqual(await direct);
        expect(await waiting, blocks).not.toBe("pending");
      }
    });
  });
});

/** Tools, aliases and a define that read one another at random. Only a cycle can fail it. */
function tangledProgram({ pick, chance }) {
  const chain = (names, depth = 0) => {
    const name = () => (chance(0.4) ? "1" : pick(names));
    return pick([
      () => name(),
      () => `${name()} ?? ${name()}`,
      () => `${name()} ? ${name()} : ${name()}`,
      () => `${name()} == ${name()} ? 1 : 1`,
      () => (depth > 1 ? name() : `[1][] as e { .v <- ${chain(names, depth + 1)} }`),
    ])();
  };
  const inner = ["i?.p", "i?.q", "i?.p?.length", "i", "t.x", "t.x"];
  const outer = ["a", "b.x", "c.x", "c.x", "c.x", "d?.x", "d?.y", "d", "(b:c)"];
  const wires = (names, targets) => targets.map((target) => `${target} <- ${chain(names)}`).join("\n");
  return (
    define("d", `with t\n${wires(inner, ["o.x", "o.y"])}`) +
    query(`with t as b  with t as c  with d  alias a <- ${chain(outer.slice(1))}
      ${wires(outer, ["b.p", "d.p", "d.q", "o.x", "o.y"])}`)
  );
}
