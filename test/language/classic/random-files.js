/** Random classic files, each with a bridge `Query.q`, that use only what 1.5 can say. */

const KEYS = ["a", "b", "xs", "catch", "x-y"];
const VALUES = ["1", "true", "null", '"7"', '"{a}\\"', "GET", "2.0", "/a?b#c", '{ "a": [1, "{"] }', '"[1]"', '"a\\"b"'];
const LITERALS = ["0", "null", '"{a}"', '[{ "a": 1 }]', "2024-01-05"];
/** Each may read only those before it, so that no file has a cycle. */
const HANDLES = ["e", "tool", "o"];
const TOOLS = ["echo", "data", "list", "nothing", "broken", "missing", "base", "child"];

export const DATA = { a: { a: 0, b: null }, b: "text", xs: [{ a: 1, xs: [{ b: 2 }, null] }, null, { b: [[3]] }] };

export const STUBS = {
  echo: {},
  data: { returns: DATA },
  list: { returns: DATA.xs, sync: true },
  nothing: { returns: null },
  broken: { throws: "broken" },
  auth: { returns: DATA },
};

export function randomFile({ below, chance, pick, some }) {
  const maybe = (probability, text) => (chance(probability) ? text : "");
  const path = (most = 2) => some(1, most, () => pick(KEYS)).join(".");
  const steps = () => some(0, 2, () => (chance(0.2) ? "[0]" : `.${pick(KEYS)}`)).join("");
  const source = (tools) => {
    const stages = tools.length > 0 && chance(0.3) ? some(1, 2, () => `${pick(tools)}${maybe(0.3, ".b")}:`) : [];
    return stages.join("") + pick([...tools, ...tools, "xs", "a", "i.b", "context", "c.k"]) + steps();
  };
  const elements = (indent) =>
    some(0, 3, () =>
      indent < 6 && chance(0.3)
        ? [`${" ".repeat(indent)}.${pick(KEYS)}[] <- .xs[]`, ...elements(indent + 2)]
        : `${" ".repeat(indent)}.${path()} <- .${pick(KEYS)}${steps()}`,
    ).flat();

  const wire = () => {
    const position = below(HANDLES.length * 2);
    const tools = HANDLES.slice(0, position);
    const target = position < HANDLES.length ? `${HANDLES[position]}.${path()}` : chance(0.1) ? "q" : path();
    const arrow = chance(0.15) ? "<-!" : "<-";
    if (chance(0.15)) return `${target} = ${pick(VALUES)}`;
    if (chance(0.2)) return [`${target}[] ${arrow} ${chance(0.5) ? "xs" : source(tools)}[]`, ...elements(2)];
    const sources = some(1, 3, () => source(tools)).join(" || ");
    const rescue = chance(0.5) ? pick(LITERALS) : source(tools);
    return `${target} ${arrow} ${sources}${maybe(0.3, ` || ${pick(LITERALS)}`)}${maybe(0.4, ` ?? ${rescue}`)}`;
  };

  const blocks = [
    [`const k = ${JSON.stringify(DATA)}`],
    [`extend ${pick(["echo", "broken"])} as base {`, "with auth", "with context as from", `token <- auth${steps()}`],
    ["extend base as child {", `${path()} <- ${pick(["auth", "from"])}${steps()}`, `${path()} = ${pick(VALUES)}`],
    ["bridge Query.q {", "with context", "with const as c", ...HANDLES.map((name) => `with ${pick(TOOLS)} as ${name}`)],
  ];
  blocks[1].push(maybe(0.5, "on error = [1]"), "}");
  blocks[2].push("}");
  blocks[3].push(...some(1, 7, wire).flat(), "}");
  if (chance(0.5)) blocks.reverse();

  let count = 0;
  const comment = () => `# note ${++count};`;
  const lines = blocks
    .flat()
    .flatMap((line) => [...(chance(0.1) ? [comment()] : []), chance(0.1) ? `${line} ${comment()}` : line]);
  return lines.join("\n");
}
