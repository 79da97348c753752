/** Random programs that parse and run, for tests that compare two ways of printing or running one program. */
import * as data from "./program-data.js";
import { Expressions } from "./program-expressions.js";
import { QUOTED_KEYS, ShortForms } from "./program-short-forms.js";

const { FAILING_TOOLS, LEAF, listOf, NUMBER, RECORD, recordOf, SOUND_TOOLS, TEXT, TEXTS, UNKNOWN, valueOf } = data;

/** Legal names that mean something in JavaScript or, in another place or case, in this language. */
const NAMES = [
  ..."a b item user x-api größe 名前 _ n-1 class await this arguments eval function return".split(" "),
  ..."toString constructor __proto__ hasOwnProperty undefined tools then And TRUE on error".split(" "),
];
/** Keys to write. The data has none of them, so a spread never changes the shape of one. */
const KEYS = "a b c id total x-id straße 値 new default toString valueOf then catch null with".split(" ");
const CONSTANTS = [
  ...["GET", "TRUE", "true", "null", "catch", "/v2/books", "/", "5", "-0.25", "1e3", "[]", '{"a": [1, {}]}'],
  ...['"5"', '"007"', '"true"', '"[1, 2]"', '"{i.n}"', '"\\d+"'],
];
const DEFINE_INPUT = recordOf({ item: LEAF, n: NUMBER, name: TEXT });
const DEEPEST_MAPPING = 3;

/** Every record in the data has the fields of a leaf; one that the program builds may not. */
const isDataRecord = ({ shape }) => shape === RECORD || shape === LEAF;

/**
 * Gives `{ text, operation, input, context, fields, makeTools }`. `fields` holds the paths of the output, for
 * `requestedFields`. `makeTools()` gives a fresh `{ tools, calls, batches }`.
 *
 * Each option is on by default. With `panics` and `failures` both off, every run succeeds.
 * - `panics`: `panic` and cycles.
 * - `failures`: `throw`, bad paths, protected keys, and tools that fail or are missing.
 * - `forces`: `force`.
 */
export function randomProgram(random, { panics = true, failures = true, forces = true } = {}) {
  const { text, shape } = new Writer(random, { panics, failures, forces }).file();
  return {
    text,
    operation: "Query.q",
    input: valueOf(RECORD, random),
    context: valueOf(RECORD, random),
    fields: fieldsOf(shape),
    makeTools: data.makeTools,
  };
}

function fieldsOf(shape) {
  if (shape.kind === "list") return fieldsOf(shape.item);
  return Object.entries(shape.fields ?? {}).flatMap(([key, field]) => [
    key,
    ...fieldsOf(field).map((path) => `${key}.${path}`),
  ]);
}

/** Each statement reads only names made before it, so there is no cycle by chance, in whatever order they stand. */
class Writer {
  consts = {};
  toolBlocks = [];
  defines = [];
  names = new Set();

  constructor(random, options) {
    this.random = random;
    this.options = options;
    this.expressions = new Expressions(random, options, this);
    this.short = new ShortForms(this);
  }

  file() {
    const { random } = this;
    const blocks = [
      ...random.some(0, 2, () => this.constBlock()),
      ...random.some(0, 4, () => (random.chance(0.6) ? this.toolBlock() : this.define())),
    ];
    const { text, shape } = random.chance(0.02) ? this.shorthand() : this.body(RECORD, 3);
    return { text: `version 1.5\n\n${this.mixed([...blocks, `bridge Query.q ${text}`]).join("\n\n")}\n`, shape };
  }

  constBlock() {
    const name = this.freshName().replace(/^(?:constructor|__proto__)$/, "$&-key");
    this.consts[name] = this.random.pick([NUMBER, TEXT, LEAF, listOf(LEAF)]);
    return `const ${name} = ${JSON.stringify(valueOf(this.consts[name], this.random), null, this.random.pick([0, 2]))}`;
  }

  toolBlock() {
    const { random } = this;
    const parent = this.pickTool(0.3);
    const name = `${random.pick(["", "shop."])}${this.freshName()}-tool`;
    const scope = { sources: [], pipes: [], handles: [], loops: 0, mappings: 2 };
    const lines = [...this.builtIns(scope, 0.7), ...this.declarations(scope, 0, 1), ...this.forces(scope)];
    lines.push(...this.object(scope, "", 0, 3).lines, ...this.readers(scope, ""));
    if (random.chance(parent.fails ? 0.7 : 0.15)) {
      const context = scope.sources.find((source) => source.isContext);
      const fromContext = context && random.chance(0.5);
      lines.push(
        `on error ${fromContext ? `<- ${context.name}` : `= ${JSON.stringify(valueOf(parent.shape, random))}`}`,
      );
    }
    this.toolBlocks.push({ name, shape: parent.shape });
    return `tool ${name} from ${parent.name}${random.chance(0.08) ? "" : ` ${this.block(lines)}`}`;
  }

  define() {
    const name = `${this.freshName()}-define`;
    const { text, shape } = this.body(DEFINE_INPUT, 2);
    this.defines.push({ name, shape });
    return `define ${name} ${text}`;
  }

  shorthand() {
    const { name, shape } = this.pickTool();
    return { text: `with ${name}`, shape };
  }

  /** The block of a bridge or a define. */
  body(inputShape, size) {
    const { random } = this;
    if (random.chance(0.15)) return this.oneLine(inputShape);
    const [input, output] = random.chance(0.3) ? ["input", "output"] : [this.freshName(), this.freshName()];
    const scope = { sources: [], pipes: [], handles: [], loops: 0, mappings: 0 };
    const handles =
      input === "input" && random.chance(0.6) ? [] : [`with input as ${input}`, `with output as ${output}`];
    const lines = [...handles, ...this.builtIns(scope, 0.4)];
    scope.sources.push({ name: input, shape: inputShape });
    lines.push(...this.declarations(scope, size - 1, size + 2), ...this.forces(scope));
    if (random.chance(0.06)) {
      const { text, shape } = this.mapping(scope);
      return { text: this.block([...lines, `${output} <- ${text}`]), shape };
    }
    const written = this.object(scope, output, size - 1, size + 2);
    if (random.chance(0.5)) {
      const { text, shape } = this.mapping(scope);
      lines.push(`${output}.list <- ${text}`);
      written.shape.fields.list = shape;
    }
    return { text: this.block([...lines, ...written.lines, ...this.readers(scope, output)]), shape: written.shape };
  }

  oneLine(inputShape) {
    const { random, short } = this;
    const scope = { sources: [{ name: "input", shape: inputShape }], pipes: [], handles: [], loops: 0, mappings: 0 };
    this.builtIns(scope, 0.5, 1);
    if (random.chance(0.25)) {
      const { name, shape } = short.call(scope);
      return { text: `<- ${name}`, shape };
    }
    const { text, shape } = random.chance(0.3) ? short.mapping(scope) : short.object(scope);
    return { text: `<- ${text}`, shape };
  }

  /** `implied` is the likelihood that one is used by its own name, with no `with` line. */
  builtIns(scope, likelihood, implied = 0.3) {
    const chosen = ["context", "const"].filter(() => this.random.chance(likelihood));
    return chosen.flatMap((source) => {
      const name = this.random.chance(implied) ? source : this.freshName();
      if (source === "context") scope.sources.push({ name, shape: RECORD, isContext: true });
      // The handle alone is undefined, so each const is a source of its own.
      else
        for (const [key, shape] of Object.entries(this.consts)) scope.sources.push({ name: `${name}.${key}`, shape });
      return name === source ? [] : `with ${source} as ${name}`;
    });
  }

  declarations(scope, least, most) {
    const { random } = this;
    const declare = () => {
      if (random.chance(0.25)) return this.alias(scope);
      return this.defines.length > 0 && random.chance(0.35) ? this.defineHandle(scope) : this.toolHandle(scope);
    };
    return random.some(least, most, declare).flat();
  }

  alias(scope) {
    const name = this.freshName();
    const { text, shape } = this.chain(scope);
    scope.sources.push({ name, shape });
    return [`alias ${name} <- ${text}`];
  }

  toolHandle(scope) {
    const { random } = this;
    const tool = this.pickTool();
    const handle = { name: this.freshName(), shape: tool.shape };
    const tag = random.chance(0.05) && tool.name.startsWith("std.") ? "@1.5" : "";
    const lines = [`with ${tool.name}${tag} as ${handle.name}${random.chance(0.25) ? " memoize" : ""}`];
    lines.push(...this.object({ ...scope, mappings: scope.mappings + 2 }, handle.name, 0, 2).lines);
    if (random.chance(0.5)) lines.push(`${handle.name}.in <- ${this.expressions.of("text", scope, 1).text}`);
    if (this.options.panics && random.chance(0.004)) lines.push(`${handle.name}.loop <- ${handle.name}`);
    for (const list of [scope.sources, scope.pipes, scope.handles]) list.push(handle);
    return lines;
  }

  defineHandle(scope) {
    const { name: define, shape } = this.random.pick(this.defines);
    const name = this.freshName();
    const item = scope.sources.findLast(isDataRecord);
    const scalar = (kind) => this.defineArgument(kind, scope);
    const lines = [
      `with ${define} as ${name}`,
      `${name}.item <- ${item?.name ?? this.expressions.literal("record").text}`,
      item && this.random.chance(0.3) ? `${name} <- ${item.name}` : `${name}.n <- ${scalar("number")}`,
      `${name}.name <- ${scalar("text")}${this.random.pick(["", ' || "none"', " catch null"])}`,
    ];
    for (const list of [scope.sources, scope.handles]) list.push({ name, shape });
    return lines;
  }

  /** It holds no `continue` or `break`, which would take away the define's fields that read it. */
  defineArgument(kind, scope) {
    return this.expressions.of(kind, { ...scope, loops: 0 }, scope.nesting ? 1 : 2).text;
  }

  /** Wires that read most of a block's handles. Evaluation is lazy, so without them few tools would be called. */
  readers(scope, handle) {
    const { random } = this;
    const read = scope.handles.filter(() => random.chance(0.7));
    return read.map((source, index) => {
      const { text } = this.expressions.reference("unknown", { sources: [source] });
      return `${handle}.read${index} <- ${text}${random.chance(0.3) ? ` catch ${this.fallback(scope)}` : ""}`;
    });
  }

  forces(scope) {
    const forced = scope.handles.filter(() => this.options.forces && this.random.chance(0.12));
    return forced.map(({ name }) => `force ${name}${this.random.pick(["", " catch null"])}`);
  }

  /** The statements that build an object: that of `handle`, or of the enclosing block if that is "". */
  object(scope, handle, least, most) {
    const { random, expressions } = this;
    const fields = {};
    const write = () => {
      const key = random.pick(KEYS);
      const { lines, shape } = this.field(scope, `${handle}.${key}`, most);
      fields[key] = Object.hasOwn(fields, key) ? UNKNOWN : shape;
      return lines;
    };
    const lines = random.some(least, most, write).flat();
    if (random.chance(0.15)) {
      const { text } = random.chance(0.5) ? expressions.literal("record") : this.dataRecord(scope);
      const forms = handle
        ? [`${handle} <- ${text}`, `${handle} ${this.block([`... <- ${text}`])}`]
        : [`... <- ${text}`];
      lines.splice(random.below(lines.length + 1), 0, random.pick(forms));
      if (random.chance(0.5)) lines.push(`${handle}.name <- ${this.chain(scope, "text").text}`);
    }
    if (this.options.failures && random.chance(0.001))
      lines.push(`${handle}.${random.pick(["__proto__", "prototype"])} = 1`);
    return { lines, shape: recordOf(fields) };
  }

  dataRecord(scope) {
    const sources = scope.sources.filter(isDataRecord);
    return this.expressions.reference("record", { sources }) ?? this.expressions.literal("record");
  }

  field(scope, target, size) {
    const { random } = this;
    const wire = (kind) => `${target} <- ${this.chain(scope, kind).text}`;
    if (random.chance(0.1)) {
      const constant = random.chance(0.6) ? random.pick(CONSTANTS) : JSON.stringify(random.pick(TEXTS));
      return { lines: [`${target} = ${constant}`], shape: UNKNOWN };
    }
    if (random.chance(0.1)) return { lines: [wire("nothing"), ...random.some(1, 2, () => wire())], shape: UNKNOWN };
    if (random.chance(0.1)) {
      const key = random.pick(random.chance(0.3) ? QUOTED_KEYS : KEYS);
      return { ...this.field(scope, `${target}.${key}`, size), shape: UNKNOWN };
    }
    if (size > 1 && random.chance(0.12)) {
      const inner = { ...scope, sources: [...scope.sources] };
      const aliases = random.chance(0.3) ? this.alias(inner) : [];
      const { lines } = this.object(inner, "", 0, size >> 1);
      return { lines: [`${target} ${this.block([...aliases, ...lines])}`], shape: UNKNOWN };
    }
    const mapsToValues = scope.mappings < DEEPEST_MAPPING && random.chance(0.05);
    const { text, shape } = mapsToValues ? this.short.mapping(scope) : this.chain(scope);
    return { lines: [`${target} <- ${text}`], shape };
  }

  chain(scope, kind = this.expressions.anyKind()) {
    const { random } = this;
    const first = this.term(scope, kind);
    const fallbacks = random.chance(kind === "nothing" ? 0.7 : 0.25)
      ? random.some(1, 2, () => ` ${random.pick(["??", "||"])} ${this.fallback(scope)}`)
      : [];
    const rescue = random.chance(0.2) ? ` catch ${this.fallback(scope)}` : "";
    const mayBeReplaced = fallbacks.length > 0 && first.shape.kind !== "record" && first.shape.kind !== "list";
    return { text: first.text + fallbacks.join("") + rescue, shape: mayBeReplaced ? UNKNOWN : first.shape };
  }

  term(scope, kind) {
    const { random } = this;
    const maps = scope.mappings < DEEPEST_MAPPING && random.chance(kind === "list" ? 0.6 : 0.02);
    return maps ? this.mapping(scope) : this.expressions.of(kind, scope);
  }

  fallback(scope) {
    return (
      this.control(scope) ?? this.term({ ...scope, mappings: scope.mappings + 2 }, this.expressions.anyKind()).text
    );
  }

  /** Sometimes a `throw`, a `panic` or a loop signal. */
  control(scope) {
    const { random, options } = this;
    const message = () => JSON.stringify(random.pick(TEXTS));
    if (options.failures && random.chance(0.04))
      return random.chance(0.5) ? `throw ${message()}` : this.short.throwWithData(scope);
    if (options.panics && random.chance(0.02)) return `panic ${message()}`;
    // Outside a mapping a signal leaves a field unwritten, and a path through that field fails.
    if (scope.loops > 0 ? random.chance(0.25) : options.failures && random.chance(0.02)) {
      const level = 1 + random.below(scope.loops);
      return `${random.pick(["continue", "break"])}${level > 1 || random.chance(0.2) ? ` ${level}` : ""}`;
    }
    return undefined;
  }

  /** The `list[] as e` of either form of mapping, and the scope of its elements. */
  mappingHead(outer) {
    const { random } = this;
    const source = this.expressions.of(random.chance(0.92) ? "list" : "unknown", outer, 1);
    const iterator = { name: this.freshName(), shape: source.shape.item ?? UNKNOWN };
    const scope = {
      sources: [...outer.sources, iterator],
      pipes: [...outer.pipes],
      handles: [],
      loops: outer.loops + 1,
      mappings: outer.mappings + 1,
      nesting: outer.nesting,
    };
    const head = `${source.text}[] as ${iterator.name}${this.short.index(scope)}`;
    return { head, scope, iterator, isList: source.shape.kind === "list" };
  }

  mapping(outer) {
    const { random } = this;
    const { head, scope, iterator, isList } = this.mappingHead(outer);
    const lines = [];
    // This gives each element its own instance of the outer tool.
    if (outer.pipes.length > 0 && random.chance(0.15))
      lines.push(`${random.pick(outer.pipes).name}.each <- ${iterator.name}`);
    lines.push(...this.declarations(scope, 0, 2));
    const element = this.object(scope, "", 1, 3);
    return {
      text: `${head} ${this.block([...lines, ...element.lines, ...this.readers(scope, "")])}`,
      shape: isList ? listOf(element.shape) : UNKNOWN,
    };
  }

  pickTool(failing = 0.05) {
    const { random } = this;
    if (this.toolBlocks.length > 0 && random.chance(0.4)) return random.pick(this.toolBlocks);
    return random.pick(this.options.failures && random.chance(failing) ? FAILING_TOOLS : SOUND_TOOLS);
  }

  freshName() {
    const base = this.random.pick(NAMES);
    const name = this.names.has(base) ? `${base}${this.names.size}` : base;
    this.names.add(name);
    return name;
  }

  /** Not indented, since a line break may be inside a string. */
  block(lines) {
    const isWith = (line) => line.startsWith("with ");
    return `{\n${this.mixed([...lines.filter(isWith), ...lines.filter((line) => !isWith(line))]).join("\n")}\n}`;
  }

  mixed(items) {
    if (this.random.chance(0.8)) return items;
    const rest = [...items];
    return items.map(() => rest.splice(this.random.below(rest.length), 1)[0]);
  }
}
