/** Random programs with so few keys that wires, spreads and root wires keep writing over one another. */
const KEYS = ["a", "b", "c"];
const FAILS = "fails";

/** Gives what `randomProgram` does. Each term has a call of its own, so the calls tell which terms were evaluated. */
export function overlappingProgram(random, { failures = true } = {}) {
  const input = {};
  const defines = [];

  const record = (depth) => Object.fromEntries(random.some(1, 3, () => [random.pick(KEYS), anything(depth - 1)]));
  const list = (depth) => random.some(0, 3, () => record(depth));
  const anything = (depth) => {
    if (depth > 0 && random.chance(0.55)) return record(depth);
    if (depth > 0 && random.chance(0.1)) return list(depth);
    return random.chance(0.35) ? null : random.below(100);
  };

  const fetched = (value) => {
    const name = `v${Object.keys(input).length}`;
    input[name] = { name, value: failures && random.chance(0.06) ? FAILS : value };
    if (random.chance(0.2)) return `ctx.${name}.value`;
    const tool = random.pick(["now", "later", "later"]);
    return random.chance(0.7) ? `${tool}:ctx.${name}` : `${tool}(ctx["${name}"])`;
  };

  const shortForm = (outer) => {
    const scope = { ...outer, depth: outer.depth - 1 };
    if (random.chance(0.15)) return `(${chain(scope)})`;
    if (random.chance(0.15)) return `[${random.some(1, 2, () => chain(scope)).join(", ")}]`;
    if (random.chance(0.3)) {
      const loops = scope.loops + 1;
      return `(${fetched(list(2))}[] as e${loops} => ${chain({ ...scope, loops })})`;
    }
    const key = () => (random.chance(0.25) ? "..." : `${random.some(1, 2, () => random.pick(KEYS)).join(".")}: `);
    return `{ ${random.some(1, 3, () => key() + chain(scope)).join(", ")} }`;
  };

  const term = (scope) => {
    if (scope.depth > 0 && random.chance(0.2)) return shortForm(scope);
    if (scope.depth > 0 && random.chance(0.2)) {
      const loops = scope.loops + 1;
      const inner = { ...scope, depth: scope.depth - 1, loops };
      return `${fetched(random.chance(0.9) ? list(2) : null)}[] as e${loops} {\n${writes("", inner)}\n}`;
    }
    if (scope.defines.length > 0 && random.chance(0.2)) return random.pick(scope.defines) + random.pick(["", "", "()"]);
    if (scope.defines.length > 0 && random.chance(0.05)) {
      return `${fetched(anything(0))} ? ${random.pick(scope.defines)} : ${fetched(anything(2))}`;
    }
    if (scope.loops > 0 && random.chance(0.4)) return `e${1 + random.below(scope.loops)}.${random.pick(KEYS)}`;
    return fetched(anything(2));
  };

  const fallback = (scope) => {
    if (random.chance(0.5)) return term(scope);
    if (failures && random.chance(0.15)) return `${random.pick(["throw", "throw", "panic"])} "none"`;
    return `${random.pick(["continue", "continue", "break"])} ${1 + random.below(scope.loops + 1)}`;
  };

  const chain = (scope) => {
    const first = term(scope);
    const rest = random.chance(0.25) ? ` ?? ${fallback(scope)}` : "";
    return first + rest + (random.chance(first.includes("[]") ? 0.5 : 0.15) ? ` catch ${fallback(scope)}` : "");
  };

  const writes = (handle, scope) => {
    const write = () => {
      const path = handle + random.some(random.chance(0.2) ? 0 : 1, 3, () => `.${random.pick(KEYS)}`).join("");
      if (path === "") return `... <- ${chain(scope)}`;
      return random.chance(0.25) ? `${path} { ... <- ${chain(scope)} }` : `${path} <- ${chain(scope)}`;
    };
    return random.some(1, handle ? 5 : 3, write).join("\n");
  };

  const body = (depth) => {
    const handles = ["now", "later", "context as ctx", "output as o", ...defines].map((name) => `with ${name}`);
    return `{\n${handles.join("\n")}\n${writes("o", { depth, loops: 0, defines: [...defines] })}\n}`;
  };

  const blocks = random.some(0, 2, (index) => {
    const text = `define d${index} ${body(1)}`;
    defines.push(`d${index}`);
    return text;
  });
  const text = ["version 1.5", ...blocks, `bridge Query.q ${body(2)}`].join("\n");
  const fields = KEYS.flatMap((key) => [key, ...KEYS.map((inner) => `${key}.${inner}`)]);
  return { text, operation: "Query.q", input: {}, context: input, fields, makeTools };
}

function makeTools() {
  const calls = [];
  const answer = ({ value }) => {
    if (value === FAILS) throw new Error("it failed");
    return value;
  };
  const note = (tool, term) => (calls.push({ tool, input: term.name }), term);
  const now = (input) => answer(note("now", input.in));
  const later = async (input) => {
    const term = note("later", input.in);
    for (let turns = Number(term.name.slice(1)) % 5; turns > 0; turns--) await null;
    return answer(term);
  };
  return { tools: { now, later }, calls };
}
