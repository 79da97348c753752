/** The expressions of the random programs. Each is `{ text, shape, rank }`, where a higher rank binds more tightly. */
import { FLAG, LEAF, listOf, NOTHING, NUMBER, pathsOf, TEXT, TEXTS, UNKNOWN, valueOf } from "./program-data.js";

const [TERNARY, NOT, OR, AND, COMPARISON, SUM, PRODUCT, OPERAND] = [0, 1, 2, 3, 4, 5, 6, 7];
const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="];
const LITERAL_SHAPES = { number: NUMBER, text: TEXT, flag: FLAG, nothing: NOTHING, record: LEAF, list: listOf(NUMBER) };
const SCALAR_KINDS = ["number", "number", "text", "text", "flag", "nothing"];
const BAD_STEPS = [".absent.n", ".none.n", ".constructor", ".__proto__", ".rows[9].n"];

const operand = (text, shape) => ({ text, shape, rank: OPERAND });

/** A `scope` here is `{ sources, pipes }`: the names that can be read and piped through, each `{ name, shape }`. */
export class Expressions {
  /** `writer` gives the forms that hold whole chains. */
  constructor(random, { failures }, writer) {
    this.writer = writer;
    this.random = random;
    this.failures = failures;
  }

  anyKind() {
    return this.random.pick([...SCALAR_KINDS, "record", "list", "unknown"]);
  }

  /** An expression that is likely to give a value of this kind, and sure to if that is a record or a list. */
  of(kind, scope, depth = 2) {
    const { random } = this;
    if (depth === 0 || random.chance(0.45)) return this.simple(kind, scope);
    if (random.chance(0.2)) return this.ternary(kind, scope, depth - 1);
    if (kind === "number") return this.arithmetic(scope, depth - 1);
    if (kind === "flag") return this.logic(scope, depth - 1);
    if (kind === "text") return this.template(scope);
    return this.simple(kind, scope);
  }

  simple(kind, scope) {
    const { random } = this;
    const short =
      random.chance(kind === "record" || kind === "list" ? 0.3 : 0.1) && this.writer.short.operand(kind, scope);
    if (short) return operand(short.text, short.shape);
    const pipe = random.chance(0.2) && this.pipe(kind, scope);
    return pipe || (random.chance(0.88) && this.reference(kind, scope)) || this.literal(kind);
  }

  reference(kind, scope) {
    const { random } = this;
    // The latest names are preferred, so that calls depend on one another and elements are read.
    const source = random.pick(random.chance(0.6) ? scope.sources.slice(-3) : scope.sources);
    if (!source) return undefined;
    const { name, shape } = source;
    if (kind === "nothing" && random.chance(0.3)) return operand(`${name}?.absent${random.pick(BAD_STEPS)}`, NOTHING);
    if (this.failures && random.chance(0.002)) return operand(name + random.pick(BAD_STEPS), UNKNOWN);

    const paths = pathsOf(shape).filter((found) => kind === "unknown" || found.shape.kind === kind);
    if (paths.length === 0) return this.reference(kind, { sources: scope.sources.filter((other) => other !== source) });
    const found = random.pick(paths);
    return operand(name + (random.chance(0.15) ? found.path.replace(".", "?.") : found.path), found.shape);
  }

  pipe(kind, scope) {
    const { random } = this;
    const tool = random.pick(scope.pipes.filter(({ shape }) => kind === "unknown" || shape.kind === kind));
    if (tool && random.chance(0.1) && !scope.inPlaceholder && !scope.nesting) {
      const call = this.writer.short.call({ ...scope, nesting: 1 });
      return operand(`${tool.name}${random.pick(["", '."$q"'])}:${call.name}`, tool.shape);
    }
    const source = tool && ((random.chance(0.2) && this.pipe("unknown", scope)) || this.reference("unknown", scope));
    if (!source) return undefined;
    return operand(`${tool.name}${random.pick(["", "", ".q", ".class.n"])}:${source.text}`, tool.shape);
  }

  literal(kind) {
    const shape = LITERAL_SHAPES[kind] ?? NUMBER;
    const value = valueOf(shape, this.random);
    return operand(shape === TEXT ? `"${this.escaped(value)}"` : JSON.stringify(value), shape);
  }

  /** Text for a string that may hold placeholders, with its tabs and line breaks sometimes raw. */
  escaped(text) {
    const isRaw = this.random.chance(0.5);
    return [...text]
      .map((character) => {
        if (character === "{") return "\\{";
        return isRaw && "\n\t".includes(character) ? character : JSON.stringify(character).slice(1, -1);
      })
      .join("");
  }

  template(scope) {
    const { random } = this;
    const parts = random.some(1, 3, () => {
      const value =
        (random.chance(0.3) && this.pipe("text", { ...scope, inPlaceholder: true })) ||
        this.reference(random.pick(SCALAR_KINDS), scope);
      return (value ? `{${value.text}}` : "") + this.escaped(random.pick(TEXTS));
    });
    return operand(`"${this.escaped(random.pick(TEXTS))}${parts.join("")}"`, TEXT);
  }

  arithmetic(scope, depth) {
    const { random } = this;
    const operator = random.pick(["+", "-", "*", "/"]);
    const side = () => this.of(random.chance(0.85) ? "number" : random.pick(SCALAR_KINDS), scope, depth);
    return this.binary(side(), operator, side(), "+-".includes(operator) ? SUM : PRODUCT, NUMBER);
  }

  logic(scope, depth) {
    const { random } = this;
    const side = () => this.of(random.chance(0.4) ? "flag" : random.pick(SCALAR_KINDS), scope, depth);
    const form = random.below(5);
    if (form === 0) return { text: `not ${this.grouped(side(), OR)}`, shape: FLAG, rank: NOT };
    if (form === 1) return this.binary(side(), "and", side(), AND, FLAG);
    if (form === 2) return this.binary(side(), "or", side(), OR, FLAG);
    return this.binary(this.of("number", scope, depth), random.pick(COMPARISONS), side(), COMPARISON, FLAG);
  }

  binary(left, operator, right, rank, shape) {
    return { text: `${this.grouped(left, rank)} ${operator} ${this.grouped(right, rank + 1)}`, shape, rank };
  }

  ternary(kind, scope, depth) {
    const condition = this.grouped(this.of("flag", scope, depth), NOT);
    const [first, second] = [this.of(kind, scope, depth), this.of(kind, scope, depth)];
    const control = this.random.chance(0.3) && this.writer.control(scope);
    const whenTrue = first.text.includes(":") ? `(${first.text})` : first.text;
    if (control) {
      const branches = this.random.chance(0.5) ? `${whenTrue} : ${control}` : `${control} : ${first.text}`;
      return { text: `(${condition} ? ${branches})`, shape: first.shape, rank: OPERAND };
    }
    const shape = first.shape === second.shape ? first.shape : UNKNOWN;
    return { text: `${condition} ? ${whenTrue} : ${second.text}`, shape, rank: TERNARY };
  }

  grouped({ text, rank }, leastRank) {
    return rank < leastRank || this.random.chance(0.05) ? `(${text})` : text;
  }
}
