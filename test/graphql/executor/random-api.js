/**
 * A random schema with its wiring, resolvers, middleware and queries. What a tool or a resolver gives depends only on
 * the seed and on what it is asked, so two executors get the same answers in whatever order they ask.
 */
import { bridgeTransform, parseBridge } from "bridgewire";
import { buildSchema } from "graphql";
import { seeded } from "../../support/random.js";

const OBJECTS = ["A", "B", "C"];
const LEAVES = {
  String: ["text", "", 5],
  Int: [1, -7, 0, "3"],
  Float: [1.5, 2],
  Boolean: [true, false],
  ID: ["x", 12],
  Color: ["RED", "BLUE"],
  Size: ["s", "l"],
  Stamp: [1, "t"],
};
const MISFITS = [null, null, undefined, undefined, "many", 2.5, { secret: 1 }, [1]];
const ALIASES = ["x", "y", "__proto__", "constructor", "then", "toString"];

const hashOf = (text) => [...text].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619), 7);

/** Gives `{ story, source, variableValues, build }`. `build()` gives a fresh `{ schema, calls }`. */
export function randomApi(seed) {
  const random = seeded(seed);
  const odds = { nonNull: random.pick([0, 0.1, 0.4]), fault: random.pick([0, 0.03, 0.15]) };
  const types = Object.fromEntries(
    [...OBJECTS, "Query", "Mutation"].map((name) => [name, fieldsOf(name, random, odds)]),
  );
  const typeDefs = [
    "scalar Stamp  enum Color { RED BLUE }  enum Size { SMALL LARGE }  union Any = A | B",
    ...Object.entries(types).map(([name, fields]) => `type ${name} { ${fields.map(declarationOf).join("  ")} }`),
  ].join("\n");
  const wiring = wiringOf(types, random);
  const source = queryOf(types, random);
  const options = { partialSuccess: random.chance(0.9), maxToolCalls: random.chance(0.05) ? 3 : undefined };
  const document = parseBridge(wiring);
  const given = random.chance(0.1) ? () => document : document;
  const build = () => {
    const world = new World(seed, types, odds);
    const bare = buildSchema(typeDefs);
    bare.getType("Any").resolveType = ({ kind }) => (kind === "B" ? Promise.resolve(kind) : kind);
    eachField(bare, types, (field, { way }) => way === "resolver" && (field.resolve = world.resolver));
    const schema = bridgeTransform(bare, given, { tools: world.tools, check: "off", logger: false, ...options });
    eachField(schema, types, (field, { isWrapped }) => isWrapped && (field.resolve &&= world.around(field.resolve)));
    return { schema, calls: world.calls };
  };
  const variableValues = { yes: random.chance(0.5), n: random.below(3) };
  return { source, variableValues, build, story: `seed ${seed}\n${typeDefs}\n${wiring}\n${source}` };
}

function eachField(schema, types, act) {
  for (const [name, fields] of Object.entries(types)) {
    for (const field of fields) act(schema.getType(name).getFields()[field.name], field);
  }
}

function fieldsOf(owner, random, odds) {
  const isRoot = !OBJECTS.includes(owner);
  const isAllScalars = owner === "C";
  return random.some(2, 5, (position) => {
    const isLeaf = isAllScalars || random.chance(isRoot ? 0.15 : 0.6);
    const named = random.pick(isLeaf ? Object.keys(LEAVES) : [...OBJECTS, "C", "Any"]);
    const depth = random.chance(isLeaf ? 0.1 : 0.5) ? random.pick([1, 1, 1, 2]) : 0;
    const bang = () => (random.chance(odds.nonNull) ? "!" : "");
    let type = named + bang();
    for (let level = 0; level < depth; level++) type = `[${type}]${bang()}`;
    const way =
      isRoot || random.chance(isAllScalars ? 0.05 : 0.25) ? random.pick(["bridge", "bridge", "resolver"]) : "data";
    const name = `${owner.toLowerCase()}${position}`;
    const key = way === "data" && random.chance(0.2) ? `${name}_raw` : name;
    return { owner, name, key, named, depth, type, way, isWrapped: random.chance(0.04) };
  });
}

const declarationOf = ({ name, type, way }) => `${name}${way === "data" ? "" : "(n: Int = 1)"}: ${type}`;

function wiringOf(types, random) {
  const fields = Object.values(types).flat();
  const renames = OBJECTS.flatMap((name) => {
    const lines = types[name]
      .filter((field) => field.key !== field.name)
      .map((field) => `${field.name} = "${field.key}"`);
    return lines.length > 0 ? `rename ${name} {\n${lines.join("\n")}\n}` : [];
  });
  const bridges = fields.filter(({ way }) => way === "bridge").map((field) => bridgeOf(field, types, random));
  return ["version 1.5", 'rename Size {\nSMALL = "s"\nLARGE = "l"\n}', ...renames, ...bridges].join("\n");
}

function bridgeOf(field, types, random) {
  let count = 0;
  /** Adds the lines of a call that gives a value for `wanted`, and gives its handle. */
  const call = (lines, wanted, salt) => {
    const handle = `h${count++}`;
    lines.push(`with ${random.pick(["now", "soon", "soon", "batch"])} as ${handle}`);
    lines.push(`${handle}.named = "${wanted.named}"`, `${handle}.depth = ${wanted.depth}`);
    lines.push(`${handle}.by = "${field.name}.${handle}"`, `${handle}.salt <- ${salt}`);
    return handle;
  };
  const wire = (lines, target, wanted, from, salt, level) => {
    const members = types[wanted.named];
    if (!members || wanted.depth > 1 || level > 2 || random.chance(0.25)) {
      const ending = random.pick(["", "", "", "", " ?? null", " catch null", ' || "text"']);
      return lines.push(`${target} <- ${from}${members ? "" : ending}`);
    }
    const row = `r${count++}`;
    const [inner, base, prefix] = wanted.depth === 1 ? [[], row, ""] : [lines, from, target];
    const innerSalt = wanted.depth === 1 ? `${row}?.salt` : salt;
    if (random.chance(0.15)) inner.push(prefix ? `${prefix} <- ${base}` : `... <- ${base}`);
    for (const member of members.filter(({ way }, at) => at === 0 || (way === "data" && random.chance(0.9)))) {
      const value = random.chance(0.25) ? call(inner, member, innerSalt) : `${base}.${member.key}`;
      wire(inner, `${prefix}.${member.name}`, member, value, innerSalt, level + 1);
    }
    if (wanted.depth === 1) lines.push(`${target} <- ${from}[] as ${row} {`, ...inner, "}");
  };
  const lines = ["with input as i", "with output as o"];
  wire(lines, "o", field, call(lines, field, "i.n"), "i.n", 0);
  return `bridge ${field.owner}.${field.name} {\n${lines.join("\n")}\n}`;
}

function queryOf(types, random) {
  const fragments = [];
  const directive = () =>
    random.chance(0.1) ? random.pick([" @skip(if: $yes)", " @include(if: $yes)", " @skip(if: false)"]) : "";
  const selectionOf = (name, level) => {
    if (name === "Any") return `{ __typename ... on A ${selectionOf("A", level)} ... on B ${selectionOf("B", level)} }`;
    const aliases = [...ALIASES];
    const fields = types[name].filter(({ named }) => random.chance(0.8) && (level < 3 || named in LEAVES));
    const parts = fields.map((field) => {
      const alias = random.chance(0.1) ? `${aliases.splice(random.below(aliases.length), 1)}: ` : "";
      const given = field.way === "data" ? "" : random.pick(["", "(n: 2)", "(n: $n)"]);
      const part = `${alias}${field.name}${given}${directive()} ${field.named in LEAVES ? "" : selectionOf(field.named, level + 1)}`;
      if (random.chance(0.9)) return part;
      return `...F${fragments.push(`fragment F${fragments.length + 1} on ${name} { ${part} }`)}${directive()} ${part}`;
    });
    return `{ ${parts.join(" ")} ${parts.length === 0 || random.chance(0.1) ? "__typename" : ""} }`;
  };
  const root = random.chance(0.15) ? "Mutation" : "Query";
  return `${root.toLowerCase()} ($yes: Boolean!, $n: Int) ${selectionOf(root, 0)}\n${fragments.join("\n")}`;
}

/** The tools, resolvers and middleware of one execution, and the record of their calls. */
class World {
  calls = [];

  constructor(seed, types, odds) {
    Object.assign(this, { types, odds, randomFor: (what) => seeded(hashOf(`${seed} ${what}`)) });
    const answer = (input) => this.answer(input, this.randomFor(JSON.stringify(input)), "key");
    const logged = (name, tool) => (input) => (this.calls.push(`${name} ${JSON.stringify(input)}`), tool(input));
    const later = async (input) => {
      if (this.randomFor(`wait ${JSON.stringify(input)}`).chance(0.3)) await new Promise(setImmediate);
      return answer(input);
    };
    const batch = logged("batch", (inputs) => Promise.all(inputs.map((input) => later(input).catch((error) => error))));
    this.tools = {
      now: logged("now", answer),
      soon: logged("soon", later),
      batch: Object.assign(batch, { bridge: { batch: true } }),
    };
  }

  resolver = (_source, args, _context, { parentType, fieldName, path }) => {
    const what = `${JSON.stringify(path)} ${JSON.stringify(args)}`;
    this.calls.push(`resolver ${what}`);
    const random = this.randomFor(what);
    const field = this.types[parentType.name].find(({ name }) => name === fieldName);
    const answer = () => this.answer(field, random, "name");
    return random.chance(0.5) ? answer() : Promise.resolve().then(answer);
  };

  around(resolve) {
    return (source, args, context, info) => {
      this.calls.push(`middleware ${JSON.stringify(info.path)}`);
      return resolve(source, args, context, info);
    };
  }

  /** `keyedBy` is "key" for an upstream's names, and "name" for the schema's. */
  answer(wanted, random, keyedBy) {
    if (random.chance(this.odds.fault)) throw new Error(`fault ${random.below(1000)}`);
    return this.dataOf(wanted, random, keyedBy, 0);
  }

  dataOf({ named, depth }, random, keyedBy, level) {
    if (random.chance(this.odds.fault)) return random.chance(0.1) ? new Error("as a value") : random.pick(MISFITS);
    if (depth > 0) {
      return random.some(0, level < 3 ? 3 : 0, () => this.dataOf({ named, depth: depth - 1 }, random, keyedBy, level));
    }
    if (named === "Size" && keyedBy === "name") return "SMALL";
    if (named in LEAVES) return random.pick(LEAVES[named]);
    if (level > 3) return null;
    const kind = named === "Any" ? random.pick(["A", "B"]) : named;
    const members = this.types[kind].map((field) => [field[keyedBy], this.dataOf(field, random, keyedBy, level + 1)]);
    return { kind, salt: random.below(100), ...Object.fromEntries(members) };
  }
}
