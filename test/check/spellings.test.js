import { bridgeTransform, checkBridge, parseBridge, std, useQueryLimits } from "bridgewire";
import { buildSchema, parse } from "graphql";
import { expect, it } from "vitest";
import { describeContract } from "../../src/tooling/contract/describe.ts";
import { SEARCH, seeds } from "../support/effort.js";
import { seeded } from "../support/random.js";
import { tool } from "./support.js";

const ARGUMENTS = "(id: ID, first: Int, filter: Filter)";
const SDL = `
  type Query { q${ARGUMENTS}: Book }
  type Mutation { q${ARGUMENTS}: Book }
  input Filter { year: Int  method: String }
  type Book { title: String  pages: Int  author: Book  editions: [Book] }`;
const SELECTIONS = [
  "title",
  "pages author { title }",
  "editions { title }",
  "title editions { pages editions { title } }",
];
const tools = { std, api: std.httpCall, own: tool(), batched: tool({ batch: true }) };

/** Writes one random wiring twice. Each part is a pair: its short text, and its long one. */
class Twins {
  handles = 0;

  constructor(random) {
    this.random = random;
  }

  /** `place` has the names that may be read, and collects the `with` lines and wires that calls stand for. */
  leaf(place) {
    const { pick, chance } = this.random;
    if (place.depth < 3 && chance(0.45)) return this.call(place, pick(["", ".name", "?.name"]));
    const text = pick(["input.id", "input.idd", "context.key", '"/a/{input.id}"', '"text"', "5", ...place.names]);
    return [text, text];
  }

  call(place, steps) {
    const { pick, chance } = this.random;
    const [name, handle] = [pick(["api", "api", "own", "batched", "lookUp", "owm"]), `h${this.handles++}`];
    place.lines.push(`with ${name} as ${handle}`);
    const inner = { ...place, depth: place.depth + 1 };
    const same = (text) => () => [text, `<- ${text}`];
    const settings = {
      baseUrl: pick([same('"https://a.example"'), same("context.url"), () => this.wire(inner)]),
      path: () => this.wire(inner),
      id: () => this.wire(inner),
      method: same('"POST"'),
      cache: same("60"),
      header: () => this.object({ "x-key": () => this.wire(inner) }),
      http: () =>
        this.object({
          batch: () => this.object({ param: same('"id"'), key: same('"id"') }),
          nullOn: same("[404]"),
          envelope: same("true"),
          timeout: same("5"),
        }),
    };
    const members = this.members(settings, 0.3);
    // Last, since a literal replaces what a spread put two levels down, while a scope block adds to it.
    if (chance(0.1)) members.push(["...input.filter", " <- input.filter"]);
    place.lines.push(...members.map(([, long]) => handle + long));
    return [`${name}(${members.map(([short]) => short).join(", ")})${steps}`, handle + steps];
  }

  wire(place) {
    const terms = this.random.some(1, 2, () => this.leaf(place));
    const [short, long] = [0, 1].map((side) => terms.map((term) => term[side]).join(" ?? "));
    return [short, `<- ${long}`];
  }

  members(makers, probability) {
    return Object.entries(makers)
      .filter(() => this.random.chance(probability))
      .map(([key, make]) => [key, make()])
      .map(([key, [short, long]]) => [`${key}: ${short}`, `.${key} ${long}`]);
  }

  /** `lines` are put in the long text's braces. An empty scope block builds nothing, so there is always a member. */
  object(makers, lines = []) {
    let members = [];
    while (members.length === 0) members = this.members(makers, 0.5);
    const [short, long] = [0, 1].map((side) => members.map((member) => member[side]));
    return [`{ ${short.join(", ")} }`, `{\n${[...lines, ...long].join("\n")}\n}`];
  }

  book(place, lines) {
    const inner = { ...place, depth: place.depth + 1 };
    const wire = () => this.wire(place);
    const nested = place.depth < 2 && { author: () => this.book(inner), editions: () => this.mapping(inner) };
    return this.object({ title: wire, pages: wire, ...(this.random.chance(0.2) && { titel: wire }), ...nested }, lines);
  }

  mapping(place) {
    const [source, row, lines] = [this.call(place, ".rows"), `row${place.depth}`, []];
    const [short, long] = this.book({ ...place, lines, names: [`${row}.id`] }, lines);
    return [`${source[0]}[] as ${row} => ${short}`, `<- ${source[1]}[] as ${row} ${long}`];
  }

  files(type) {
    const place = { depth: 0, names: [], lines: [] };
    const isWhole = this.random.chance(0.25);
    const [short, long] = isWhole ? this.call(place, "") : this.book(place);
    const body = ["with input", "with context", "with output", ...place.lines, `output ${isWhole ? "<- " : ""}${long}`];
    const define = "define lookUp {\nwith own\nwith input\nwith output\nown.id <- input.id\noutput <- own\n}";
    return [
      `version 1.5\ndefine lookUp <- own(id: input.id)\nbridge ${type}.q <- ${short}`,
      `version 1.5\n${define}\nbridge ${type}.q {\n${body.join("\n")}\n}`,
    ];
  }
}

function factsOf(text, type) {
  const document = parseBridge(text);
  const findings = checkBridge(document, { schema: buildSchema(SDL), tools })
    // The long spelling always declares `input` and `context`.
    .filter(({ message }) => !/^The handle "(input|context)"/.test(message))
    .map(({ code, severity }) => `${code} ${severity}`)
    .sort();
  const schema = bridgeTransform(buildSchema(SDL), document, { tools, check: "off" });
  const costs = SELECTIONS.map((selection) => {
    let cost;
    useQueryLimits({ maxCost: 0 }).onExecute({
      args: { schema, document: parse(`${type.toLowerCase()} { q(first: 3) { ${selection} } }`) },
      setResultAndStopExecution: ({ errors }) => (cost = errors[0].extensions.actual),
    });
    return cost;
  });
  return { findings, costs, contract: describeContract(SDL, document, tools) };
}

it("the short and the long spelling of a wiring have the same findings, costs and contract", SEARCH, () => {
  const codes = new Set();
  for (const seed of seeds(20)) {
    const random = seeded(seed);
    const type = random.pick(["Query", "Mutation"]);
    const [short, long] = new Twins(random).files(type);
    const facts = factsOf(short, type);
    expect(facts, `${short}\n\n${long}`).toEqual(factsOf(long, type));
    for (const finding of facts.findings) codes.add(finding.split(" ")[0]);
  }
  expect(codes.size).toBeGreaterThan(10);
});
