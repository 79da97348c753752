/** The shape of each value that a block reads, and of each that it must give. */
import { getNamedType, getNullableType, isCompositeType, isListType } from "graphql";
import type { GraphQLNamedType, GraphQLObjectType, GraphQLType } from "graphql";
import type { CheckContext } from "../../check/context.js";
import type { Handle } from "../../check/facts/wiring.js";
import type * as ast from "../../language/ast.js";
import { childrenOf, declarationsOf, termsOf, walk, type Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { ApiShapes } from "./api-shapes.js";
import { constMember, settingsOf } from "./descriptions.js";
import type { Project } from "./project.js";
import { SchemaShapes } from "./schema-shapes.js";
import { anyOf, elementOf, membersOf, shapeAt, shapeOfJson, shapeOfSettings, UNKNOWN } from "./shape.js";
import type { KnownMember, KnownShape } from "./shape.js";
import type { NamedWord } from "./words.js";

/** How many of the blocks that use a define, or that give a bridge its `parent`, are looked into. */
const MOST_NEIGHBOURS = 8;
/** How many fields deep in a bridge's result the object that is another's `parent` is looked for. */
const DEEPEST_PARENT = 3;
/** Aliases may read one another in a circle, or each the next one twice. Past either limit, nothing more is known. */
const MOST_DEPTH = 100;
const MOST_STEPS = 20_000;

const ERROR_DATA = shapeOfSettings({
  message: { doc: "What the client is told." },
  code: { doc: "The error's extensions.code, BRIDGE_THROW by default." },
});

type Writer = ast.Wire | ast.ScopeBlock | ast.Spread;

export class Values {
  readonly facts: CheckContext;
  readonly schema: SchemaShapes | undefined;
  private readonly parents = new Map<Node, Node>();
  private readonly parentShapes = new Map<GraphQLObjectType, KnownShape>();
  private knownApi?: ApiShapes;
  private depth = 0;
  private steps = 0;

  constructor(
    private readonly project: Project,
    blocks: readonly ast.Instruction[],
  ) {
    const users = blocks.flatMap((block) =>
      block.kind === "define" ? project.usersOf(block).slice(0, MOST_NEIGHBOURS) : [],
    );
    this.facts = project.factsOf([...blocks, ...users]);
    this.schema = project.schema && new SchemaShapes(project, project.schema);
    for (const node of this.facts.wiring.nodes) for (const child of childrenOf(node)) this.parents.set(child, node);
  }

  /** All that could stand in the place of a key, a constant, a type or a field. */
  choicesFor(word: NamedWord): KnownMember[] {
    const graphql = this.project.inputs.schema;
    this.steps = 0;
    switch (word.role) {
      case "step":
        return membersOf(shapeAt(this.startOf(word.access), pathOf(word.access.steps.slice(0, word.index))));
      case "key": {
        const { node, index } = word;
        if (node.kind !== "pipe") return membersOf(shapeAt(this.holderOf(node), node.target.path.slice(0, index)));
        return membersOf(shapeAt(this.inputOf(this.facts.wiring.handleOf(node.handle)!), node.path.slice(0, index)));
      }
      case "constant":
        return this.expected(word.node).values?.() ?? [];
      case "type":
        return Object.values(graphql?.getTypeMap() ?? {}).map((type) => this.schema!.type(type));
      case "field":
        return word.types.flatMap((name) => this.schema?.declaredIn(graphql!.getType(name)) ?? []);
      case "block":
      case "tool":
      case "declaration":
      case "name":
        return [];
    }
  }

  /** What the word stands for. There are several if its value may come from several places. */
  meaningsOf(word: NamedWord): KnownMember[] {
    return this.choicesFor(word).filter(({ name, isWritten }) => name === word.text || isWritten);
  }

  /** The node that has this one directly inside it, unless that is the block. */
  parentOf(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  read(term: ast.Term | ast.Control): KnownShape {
    return this.later(() => {
      if ("steps" in term) return shapeAt(this.startOf(term), pathOf(term.steps));
      if (term.kind === "pipe") return this.api?.resultOf(term) ?? UNKNOWN;
      if (term.kind === "literal") return shapeOfJson(JSON.parse(term.json));
      if (term.kind === "object") return this.builtBy(term.body);
      if (term.kind === "mapping") return { element: () => this.builtBy(term.body) };
      if (term.kind === "list") return { element: () => anyOf(term.items.map((item) => this.readChain(item))) };
      if (term.kind === "ternary") return anyOf([this.read(term.whenTrue), this.read(term.whenFalse)]);
      return term.kind === "group" ? this.readChain(term.value) : UNKNOWN;
    });
  }

  /** What a name gives. */
  declared(declaration: ast.Declaration | undefined): KnownShape {
    if (declaration?.kind === "alias") return this.readChain(declaration.value);
    if (declaration?.kind === "mapping") return elementOf(this.read(declaration.source));
    if (declaration?.kind === "index") return { type: () => "Int!" };
    const handle = declaration && this.facts.wiring.handles.get(declaration);
    return handle ? this.later(() => this.resultOf(handle)) : UNKNOWN;
  }

  /** What the place that a term is wired to takes. */
  expected(term: Node): KnownShape {
    return this.later(() => {
      const parent = this.parents.get(term);
      if (parent?.kind === "wire") return shapeAt(this.holderOf(parent), parent.target.path);
      if (parent?.kind === "spread") return this.objectAround(parent);
      if (parent?.kind === "list") return elementOf(this.expected(parent));
      if (parent?.kind === "alias") return this.expectedOfReaders(parent);
      if (parent?.kind === "group" || (parent?.kind === "ternary" && parent.condition !== term))
        return this.expected(parent);
      const isCompared = parent?.kind === "binary" && ["==", "!="].includes(parent.operator);
      return isCompared ? this.read(parent.left === term ? parent.right : parent.left) : UNKNOWN;
    });
  }

  /** The object that a target which starts with a dot would set a key of, in the place of this statement. */
  objectAround(statement: Node): KnownShape {
    const parent = this.parents.get(statement);
    if (parent?.kind === "scope") return shapeAt(this.holderOf(parent), parent.target.path);
    if (parent?.kind === "mapping") return elementOf(this.expected(parent));
    if (parent?.kind === "call") return this.inputOf(this.facts.wiring.handles.get(parent.callee)!);
    if (parent) return parent.kind === "throwData" ? ERROR_DATA : this.expected(parent);
    const block = this.facts.wiring.blockOf(statement);
    if (block.kind !== "tool") return UNKNOWN;
    return settingsOf(this.project, this.project.library.chainOf(block, this.project.tools.has));
  }

  private holderOf(writer: ast.Wire | ast.ScopeBlock): KnownShape {
    if (!writer.target.handle) return this.objectAround(writer);
    const handle = this.facts.wiring.handleOf(writer.target.handle)!;
    return handle.declaration.source === "output" ? this.declared(handle.declaration) : this.inputOf(handle);
  }

  private startOf(access: ast.Access): KnownShape {
    if (access.kind === "call") return this.declared(access.callee);
    if (access.kind === "reference") return this.declared(this.facts.wiring.declarationOf(access.name));
    const base = this.read(access.base);
    return anyOf([elementOf(base), membersOf(base)[0]?.shape?.() ?? UNKNOWN]);
  }

  private readChain(chain: ast.Chain): KnownShape {
    return anyOf(termsOf(chain).map((term) => this.read(term)));
  }

  /** For the output's handle, which is only written, this is what it takes. */
  private resultOf({ declaration, meaning }: Handle): KnownShape {
    const {
      project,
      facts: { wiring },
    } = this;
    const block = wiring.blockOf(declaration);
    const uses = block.kind === "define" ? (wiring.readersOf(block) as ast.With[]) : [];
    switch (declaration.source) {
      case "const":
        return { members: () => [...project.library.consts.values()].map((each) => constMember(project, each)) };
      case "context":
        return keysReadFrom(
          "context",
          project.files.flatMap(({ blocks }) => blocks),
        );
      case "input":
        if (block.kind === "bridge" && this.schema) return this.schema.argumentsOf(block);
        return anyOf([
          ...uses.map((use) => this.builtBy(wiring.handles.get(use)!.writings)),
          keysReadFrom("input", [block]),
        ]);
      case "output":
        if (block.kind === "bridge") return this.schema?.outputOf(block) ?? UNKNOWN;
        return anyOf(uses.map((use) => this.expectedOfReaders(use)));
      case "tool":
        if (meaning?.kind === "define") return this.builtBy(wiring.resultOf(meaning.define));
        if (meaning?.kind === "tool") return this.api?.resultOf(declaration) ?? UNKNOWN;
        return meaning?.kind === "parent" && block.kind === "bridge" ? this.sourceOf(block) : UNKNOWN;
    }
  }

  private inputOf({ declaration, meaning }: Handle): KnownShape {
    if (meaning?.kind === "define") return keysReadFrom("input", [meaning.define]);
    if (meaning?.kind !== "tool") return UNKNOWN;
    const spell = (parameter: string): string => this.argumentFor(parameter, this.facts.wiring.blockOf(declaration));
    return anyOf([settingsOf(this.project, meaning), this.api?.inputOf(declaration, spell) ?? UNKNOWN]);
  }

  /** How to read the argument for a path's `{pet_id}`: the one that is named alike, if the field has one. */
  private argumentFor(parameter: string, block: ast.Body): string {
    const plain = (name: string): string => name.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
    const given = block.kind === "bridge" ? membersOf(this.schema?.argumentsOf(block) ?? UNKNOWN) : [];
    const line = this.facts.wiring.handlesOf(block).find(({ declaration }) => declaration.source === "input");
    const name = given.find((argument) => plain(argument.name) === plain(parameter))?.name;
    return `${line?.declaration.handle ?? "input"}.${name ?? parameter.replace(/[^\p{L}\p{N}_-]/gu, "_")}`;
  }

  private get api(): ApiShapes | undefined {
    return this.project.inputs.apis?.size ? (this.knownApi ??= new ApiShapes(this.project, this.facts)) : undefined;
  }

  private expectedOfReaders(declaration: ast.Declaration): KnownShape {
    const whole = this.facts.wiring
      .readersOf(declaration)
      .filter((reader) => "steps" in reader && reader.steps.length === 0);
    return anyOf(whole.map((reader) => this.expected(reader)));
  }

  /** The object that some statements build. */
  private builtBy(statements: readonly ast.Statement[]): KnownShape {
    const writers = statements.filter(
      (line): line is Writer => line.kind === "wire" || line.kind === "scope" || line.kind === "spread",
    );
    const { wiring } = this.facts;
    // A mapping may wire a handle too, which is no part of its element.
    const own = writers.filter(
      (line) => line.kind === "spread" || !line.target.handle || this.parents.get(line)?.kind !== "mapping",
    );
    const from = (writer: Writer, index: number): KnownShape => {
      const key = writer.kind === "spread" ? undefined : writer.target.path[index];
      if (key === undefined) return writer.kind === "scope" ? this.builtBy(writer.body) : this.readChain(writer.value);
      const place = (): ReturnType<NonNullable<KnownMember["place"]>> => {
        const file = this.project.fileOf(wiring.blockOf(writer));
        return file.placeOf(file.tree.spans.get((writer as ast.Wire).target)?.keys?.[index] ?? writer.loc);
      };
      return { members: () => [{ name: String(key), identity: writer, place, shape: () => from(writer, index + 1) }] };
    };
    return this.later(() => anyOf(own.map((writer) => from(writer, 0))));
  }

  /** A bridge's `parent` has the fields of its type, and whatever else the bridges that give that type put there. */
  private sourceOf(bridge: ast.Bridge): KnownShape {
    const bridges = [...this.project.library.bridges.values()];
    const ofType = (type: GraphQLObjectType): KnownShape => {
      const routes = bridges.flatMap((supplier) => this.routeTo(type, supplier) ?? []);
      const nearest = routes.sort((a, b) => a.path.length - b.path.length).slice(0, MOST_NEIGHBOURS);
      const values = new Values(
        this.project,
        nearest.map(({ supplier }) => supplier),
      );
      // With one budget for both, bridges that hand each other their `parent` are not followed for ever.
      Object.assign(values, { later: this.later.bind(this), parentShapes: this.parentShapes });
      const supplied = nearest.map(({ supplier, path }) =>
        values.later(() => shapeAt(values.builtBy(values.facts.wiring.resultOf(supplier)), path)),
      );
      return anyOf([this.schema!.of(type, "read"), ...supplied]);
    };
    const types = this.project.schema?.sourcesOf(bridge) ?? [];
    const siblings = bridges.filter(({ type }) => type === bridge.type);
    return anyOf([
      ...types.map((type) => entryOf(this.parentShapes, type, () => ofType(type))),
      keysReadFrom("parent", siblings),
    ]);
  }

  /** The keys from a bridge's result to an object of the type, with a number for each list on the way. */
  private routeTo(
    wanted: GraphQLObjectType,
    supplier: ast.Bridge,
  ): { supplier: ast.Bridge; path: ast.Key[] } | undefined {
    const bridged = this.project.schema!;
    const field = bridged.fieldOf(supplier);
    const seen = new Set<GraphQLNamedType>();
    const queue: [GraphQLType, ast.Key[], number][] = field ? [[field.type, [], 0]] : [];
    for (const [type, above, depth] of queue) {
      const named = getNamedType(type);
      if (!isCompositeType(named) || seen.has(named)) continue;
      seen.add(named);
      const path = [...above];
      for (let inner = getNullableType(type); isListType(inner); inner = getNullableType(inner.ofType)) path.push(0);
      if (bridged.objectTypesOf(named).includes(wanted)) return { supplier, path };
      for (const [member] of depth < DEEPEST_PARENT ? bridged.membersOf(named).values() : []) {
        if (!isCompositeType(getNamedType(member!.field.type)) || bridged.resolvesItself(member!)) continue;
        queue.push([member!.field.type, [...path, bridged.keyOf(member!)], depth + 1]);
      }
    }
    return undefined;
  }

  /** A shape that is worked out only when it is asked something, and only within the limits. */
  private later(make: () => KnownShape): KnownShape {
    const ask = <Answer>(question: (shape: KnownShape) => Answer): Answer => {
      this.depth++;
      try {
        return question(this.depth > MOST_DEPTH || ++this.steps > MOST_STEPS ? UNKNOWN : make());
      } finally {
        this.depth--;
      }
    };
    return {
      type: () => ask((shape) => shape.type?.()),
      members: () => ask(membersOf),
      element: () => this.later(() => elementOf(make())),
      values: () => ask((shape) => shape.values?.() ?? []),
    };
  }
}

function pathOf(steps: readonly ast.Step[]): ast.Key[] {
  return steps.map(({ key, index }) => (index ? Number(key) : key));
}

/** Where nothing declares the keys of a value, those that the blocks already read from it are the best guess. */
function keysReadFrom(source: string, blocks: readonly ast.Instruction[]): KnownShape {
  const paths: string[][] = [];
  for (const block of blocks) {
    if (!("body" in block)) continue;
    const declarations = declarationsOf(block);
    walk(block.body, (node) => {
      const line = node.kind === "reference" ? declarations.get(node.name.binding) : undefined;
      if (line?.kind === "with" && line.name === source)
        paths.push((node as ast.Reference).steps.map(({ key }) => key));
    });
  }
  const from = (rests: string[][]): KnownShape => ({
    members: () =>
      [...new Set(rests.flatMap(([first]) => first ?? []))].map((name) => ({
        name,
        shape: () => from(rests.filter(([first]) => first === name).map((rest) => rest.slice(1))),
      })),
  });
  return from(paths);
}
