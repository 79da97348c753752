/** The calls, literals, computed keys and other short forms of the random programs. Each gives `{ text, shape }`. */
import { listOf, NUMBER, pathsOf, recordOf, TEXTS, UNKNOWN } from "./program-data.js";

/** Keys that only quotes can write. */
export const QUOTED_KEYS = ['"$top"', '"@type"', '"id:in"', '"a.b"', '"{x}"', '"a \\"b\\""', '"7up"'];
const KEYS = "a b c id x-id straße default toString then with as in".split(" ");
const STRANGE_KEYS = ['"__proto__"', '"constructor"', '"length"', "null", "true", "(0)", "0 - 1", "[]"];
const DEEPEST = 2;

/** `writer` makes the chains that stand inside these forms. A scope's `nesting` counts the forms around it. */
export class ShortForms {
  constructor(writer) {
    this.writer = writer;
    this.random = writer.random;
  }

  /** Something that can be an operand, or nothing if there is no form of this kind to be had. */
  operand(kind, outer) {
    const { random } = this;
    if (outer.nesting >= DEEPEST) return undefined;
    const scope = { ...outer, nesting: (outer.nesting ?? 0) + 1 };
    if (kind === "record" && random.chance(0.5)) return this.object(scope);
    if (kind === "list" && random.chance(0.4)) return this.list(scope);
    if (kind === "list" && random.chance(0.5)) return inParentheses(this.mapping(scope));
    if (random.chance(0.25)) return this.group(kind, scope);
    if (random.chance(0.4)) return this.withSteps(kind, random.pick(scope.sources), scope);
    return this.withSteps(kind, this.call(scope), scope);
  }

  /** Its terms are of one kind, since an operator may take it and would refuse an object. */
  group(kind, scope) {
    const { random, writer } = this;
    const [first, second] = [writer.expressions.of(kind, scope, 1), writer.expressions.of(kind, scope, 1)];
    const text = `(${first.text} ${random.pick(["??", "||", "catch"])} ${writer.control(scope) ?? second.text})`;
    return { text, shape: first.shape === second.shape ? first.shape : UNKNOWN };
  }

  /** A path into a name or a call, with some of its keys quoted or computed. */
  withSteps(kind, base, scope) {
    const { random } = this;
    const found =
      base && random.pick(pathsOf(base.shape).filter(({ shape }) => kind === "unknown" || shape.kind === kind));
    if (!found) return undefined;
    const steps = found.path.replace(/\.([^.[]+)/g, (step, key) =>
      random.pick([step, step, `?${step}`, `."${key}"`, `?."${key}"`, `["${key}"]`, `?.[null ?? "${key}"]`]),
    );
    const text = base.name + (random.chance(0.3) ? steps.replaceAll("[0]", "[1 - 1]") : steps);
    if (kind !== "unknown" || random.chance(0.5)) return { text, shape: found.shape };
    const key = random.chance(0.5) ? random.pick(STRANGE_KEYS) : this.writer.chain(scope, "text").text;
    return { text: `${text}?.[${key}]`, shape: UNKNOWN };
  }

  /** Gives `{ name, shape }`, since steps may follow it as they do a name. */
  call(scope) {
    const { random, writer } = this;
    if (writer.defines.length > 0 && random.chance(0.3)) {
      const { name, shape } = random.pick(writer.defines);
      const scalar = (kind) => writer.defineArgument(kind, scope);
      const item = writer.expressions.literal("record").text;
      const members = [`item: ${item}`, `n: ${scalar("number")}`, `name: ${scalar("text")}`];
      return { name: `${name}(${this.join(members)})`, shape };
    }
    const { name, shape } = writer.pickTool();
    const bare = random.chance(0.3) ? [writer.chain(scope, "text").text.replace(/^[^\s("]+:[^]*/, "($&)")] : [];
    return { name: `${name}(${this.join([...bare, ...this.members(scope, 0, 2).texts])})`, shape };
  }

  object(scope) {
    const { texts, fields } = this.members(scope, 1, 3);
    // With only quoted keys, the text might be JSON, in which a brace is not escaped.
    return { text: `{ ${this.join([`first: 1`, ...texts])} }`, shape: recordOf(fields) };
  }

  list(scope) {
    const kind = this.writer.expressions.anyKind();
    const items = this.random.some(1, 3, () => this.writer.chain(scope, kind).text);
    return {
      text: `[${items.join(this.random.pick([", ", ",\n"]))}${this.random.pick(["", ","])}]`,
      shape: listOf(UNKNOWN),
    };
  }

  members(scope, least, most) {
    const { random, writer } = this;
    const fields = {};
    const texts = random.some(least, most, () => {
      if (random.chance(0.12)) return `...${writer.dataRecord(scope).text}`;
      const { text, shape } = writer.chain(scope);
      if (random.chance(0.15)) return `${random.pick(QUOTED_KEYS)}: ${text}`;
      const key = random.pick(KEYS);
      const inner = random.chance(0.15) ? `.${random.pick([...KEYS, ...QUOTED_KEYS])}` : "";
      fields[key] = inner || Object.hasOwn(fields, key) ? UNKNOWN : shape;
      return `${key}${inner}: ${text}`;
    });
    return { texts, fields };
  }

  join(members) {
    const { random } = this;
    if (members.length === 0 || random.chance(0.7)) return members.join(", ");
    return `\n${members.map((member) => `${member}${random.pick(["", ","])}\n`).join("")}`;
  }

  /** `list[] as e => chain`, which takes in whatever follows it. */
  mapping(outer) {
    const { head, scope, isList } = this.writer.mappingHead(outer);
    const { text, shape } = this.writer.chain(scope, this.random.chance(0.4) ? "record" : undefined);
    return { text: `${head} => ${text}`, shape: isList ? listOf(shape) : UNKNOWN };
  }

  /** The `, n` after an element's name, or nothing. */
  index(scope) {
    if (this.random.chance(0.7)) return "";
    const name = this.writer.freshName();
    scope.sources.push({ name, shape: NUMBER });
    return `, ${name}`;
  }

  throwWithData(scope) {
    const { random, writer } = this;
    const inner = { ...scope, nesting: DEEPEST };
    const message = `message: ${writer.expressions.of("text", inner, 1).text}`;
    const code = random.chance(0.5) ? [`code: "${writer.expressions.escaped(random.pick(TEXTS))}"`] : [];
    return `throw(${this.join([message, ...code, ...this.members(inner, 0, 1).texts])})`;
  }
}

const inParentheses = ({ text, shape }) => ({ text: `(${text})`, shape });
