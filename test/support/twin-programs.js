/** Random programs that are each written twice: with the short forms, and with the long spellings of those. */
import { makeTools, RECORD, valueOf } from "./program-data.js";

const KEYS = ["a", "b", "c", "id", "total"];
const SCALARS = ["n", "name", "ok", "none", "absent"];

/** The same text in both spellings. */
const both = (text) => ({ short: text, long: text });

/** A tag for a template whose parts have two spellings. */
function twin(texts, ...parts) {
  const spell = (side) => String.raw({ raw: texts }, ...parts.map((part) => part[side] ?? part));
  return { short: spell("short"), long: spell("long") };
}

/** What the long spelling has in place of a list literal and of a mapping to values. Their calls are not recorded. */
const HELPERS = {
  pair: Object.assign(({ first, second }) => [first, second], { bridge: { sync: true } }),
  values: Object.assign(({ rows }) => rows.map((row) => row.value), { bridge: { sync: true } }),
};

/** Gives what `randomProgram` does. `text` is the short spelling, and `longText` the other. */
export function twinProgram(random, { failures = true } = {}) {
  const writer = new TwinWriter(random, failures);
  const blocks = [...random.some(0, 2, (index) => writer.define(`d${index}`)), writer.block("bridge Query.q")];
  const textOf = (side) =>
    `version 1.5\nconst table = {"n": 1, "name": "x"}\n${blocks.map((block) => block[side]).join("\n")}\n`;
  const numbered = random.some(0, 3, (at) => ({ ...valueOf(RECORD, random), at }));
  return {
    text: textOf("short"),
    longText: textOf("long"),
    operation: "Query.q",
    input: valueOf(RECORD, random),
    context: { ...valueOf(RECORD, random), numbered },
    fields: KEYS.flatMap((key) => [key, ...KEYS.map((inner) => `${key}.${inner}`)]),
    makeTools() {
      const made = makeTools();
      return { ...made, tools: { ...made.tools, ...HELPERS } };
    },
  };
}

/** A scope is `{ records, indexes, lines, depth }`. `lines` gathers the statements that only the long spelling needs. */
class TwinWriter {
  defines = [];
  count = 0;

  constructor(random, failures) {
    this.random = random;
    this.failures = failures;
  }

  define(name) {
    const block = this.block(`define ${name}`);
    this.defines.push(name);
    return block;
  }

  block(head) {
    const scope = { records: ["input", "context", "const.table"], indexes: [], lines: [], depth: 3 };
    const { short, long } = this.members(scope, "output");
    const handles = ["input", "output", "context", "const"].map((name) => `with ${name}`);
    return { short: `${head} <- { ${short} }`, long: `${head} {\n${[...handles, ...scope.lines, long].join("\n")}\n}` };
  }

  /** Members with distinct keys, and the wires to `handle` that they are short for. */
  members(outer, handle, keys = KEYS) {
    const { random } = this;
    const scope = { ...outer, depth: outer.depth - 1 };
    const chosen = keys.filter((_, at) => at === 0 || random.chance(0.35));
    const members = chosen.map((key) => {
      const written = random.chance(0.2) ? `"${key}"` : key;
      if (scope.depth > 0 && random.chance(0.2)) {
        const { short, long } = this.members(scope, "");
        return { short: `${written}: { ${short} }`, long: `${handle}.${key} {\n${long}\n}` };
      }
      const { short, long } = scope.depth > 0 && random.chance(0.3) ? this.list(scope) : this.chain(scope);
      return { short: `${written}: ${short}`, long: `${handle}.${key} <- ${long}` };
    });
    if (random.chance(0.15)) {
      const { short, long } = this.record(scope);
      const spread = { short: `...${short}`, long: handle ? `${handle} { ... <- ${long} }` : `... <- ${long}` };
      members.splice(random.below(members.length + 1), 0, spread);
    }
    return { short: members.map(({ short }) => short).join(", "), long: members.map(({ long }) => long).join("\n") };
  }

  list(outer) {
    const { random } = this;
    if (random.chance(0.25)) {
      const [first, second] = [this.chain(outer), this.chain(outer)];
      const long = this.handle(
        outer,
        "pair",
        (name) => `${name}.first <- ${first.long}\n${name}.second <- ${second.long}`,
      );
      return { short: `[${first.short}, ${second.short},]`, long };
    }
    const [element, index] = [this.fresh("e"), this.fresh("n")];
    const indexes = [...outer.indexes, { short: index, long: `${element}.at` }];
    const scope = { ...outer, records: [...outer.records, element], indexes, lines: [] };
    const mapped = (body) => `context.numbered[] as ${element} {\n${[...scope.lines, body].join("\n")}\n}`;
    const head = `context.numbered[] as ${element}, ${index} =>`;
    if (random.chance(0.6)) {
      const { short, long } = this.members(scope, "");
      return { short: `(${head} { ${short} })`, long: mapped(long) };
    }
    const { short, long } = this.chain(scope);
    const values = this.handle(outer, "values", (name) => `${name}.rows <- ${mapped(`.value <- ${long}`)}`);
    return { short: `(${head} ${short})`, long: values };
  }

  chain(scope, mayStop = true) {
    const { random } = this;
    const control = mayStop && this.control(scope);
    if (control && random.chance(0.3)) {
      const condition = this.operand(scope);
      return {
        short: `${condition.short} ? 1 : ${control.short}`,
        long: `${condition.long} ? 1 : null ?? ${control.long}`,
      };
    }
    let chain = this.operand(scope);
    if (random.chance(0.2)) chain = twin`${chain} ${random.pick(["+", "==", "and"])} ${this.operand(scope)}`;
    if (random.chance(0.3)) chain = twin`${chain} ${random.pick(["??", "||"])} ${control || this.operand(scope)}`;
    return random.chance(0.2) ? twin`${chain} catch ${this.operand(scope)}` : chain;
  }

  control({ indexes }) {
    const { random } = this;
    if (this.failures && random.chance(0.03)) return { short: 'throw(message: "no")', long: 'throw "no"' };
    return indexes.length > 0 && random.chance(0.3) && both(random.pick(["continue", "continue", "break"]));
  }

  operand(scope) {
    const { random } = this;
    if (scope.indexes.length > 0 && random.chance(0.15)) return random.pick(scope.indexes);
    if (scope.depth > 0 && random.chance(0.15)) {
      const [name, inner] = [this.fresh("g"), this.chain({ ...scope, depth: scope.depth - 1 }, false)];
      scope.lines.push(`alias ${name} <- ${inner.long}`);
      return { short: `(${inner.short})`, long: name };
    }
    const isDefine = scope.depth > 0 && this.defines.length > 0 && random.chance(0.15);
    const { short, long } = isDefine ? this.call(scope, random.pick(this.defines), SCALARS) : this.record(scope);
    const key = random.pick(isDefine ? KEYS : SCALARS);
    const dot = random.chance(0.2) ? "?." : ".";
    // A computed key needs all of a define's output or input, and a written one only that field.
    const isLazy = isDefine || short === "input";
    const steps = [dot + key, `${dot}"${key}"`, ...(isLazy ? [] : [`${dot === "." ? "" : dot}["${key}"]`])];
    return { short: short + random.pick(steps), long: long + dot + key };
  }

  record(scope) {
    const { random } = this;
    if (scope.depth <= 0 || random.chance(0.5)) return both(random.pick(scope.records));
    const tools = this.failures && random.chance(0.1) ? ["flaky", "brittle"] : ["now", "later", "many", "pairs"];
    return this.call(scope, random.pick(tools), ["in", "a", "b"]);
  }

  call(scope, tool, keys) {
    let written;
    const long = this.handle(scope, tool, (name) => (written = this.members(scope, name, keys)).long);
    return { short: `${tool}(${this.random.chance(0.5) ? written.short.replace(/^in: /, "") : written.short})`, long };
  }

  /** Declares a handle in the long spelling, with the wires that `wiresTo` gives for its name. */
  handle(scope, tool, wiresTo) {
    const name = this.fresh("h");
    scope.lines.push(`with ${tool} as ${name}`, wiresTo(name));
    return name;
  }

  fresh(prefix) {
    return `${prefix}${this.count++}`;
  }
}
