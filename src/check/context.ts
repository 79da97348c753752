import { assertSchema, type GraphQLSchema } from "graphql";
import type { GuardOptions } from "../fields/guards.js";
import type { Body, Bridge, Const, DocumentLike, Instruction } from "../language/ast.js";
import { isClassic } from "../language/classic/index.js";
import { asDocument, nameOf, originOf } from "../language/document.js";
import type { Node } from "../language/tree.js";
import { Catalogue } from "../plan/catalogue.js";
import type { Library } from "../plan/library.js";
import type { Plan, Site } from "../plan/plan.js";
import type { Tool, ToolMap } from "../runtime/calls/tool.js";
import { entryOf } from "../support/collections.js";
import { didYouMean } from "../support/did-you-mean.js";
import { ArgumentTypes } from "./facts/argument-types.js";
import type { Finding, FindingCode } from "./finding.js";
import { findingsOf, type FindingReport } from "./findings.js";
import { checkIgnored, withoutIgnored } from "./ignoring.js";
import { BridgedSchema } from "./facts/schema.js";
import { ToolInputs } from "./facts/tool-input.js";
import { Toolkit } from "./facts/toolkit.js";
import { WiringIndex, type Handle } from "./facts/wiring.js";

/** `guards`, `policy` and `requires` are those of `bridgeTransform`. They tell which keys beyond the schema's are read. */
export interface CheckBridgeOptions extends Pick<GuardOptions, "guards" | "policy"> {
  /** By `Type.field`, the fields of its source that a hand-written resolver reads. */
  requires?: Record<string, readonly string[]>;
  /** The schema as it is given to `bridgeTransform`, with its resolvers. Without it, the rules that need it are skipped. */
  schema?: GraphQLSchema;
  /** The tools map. Without it, only the standard library's tools are known. */
  tools?: ToolMap;
  /** Findings to leave out: a code, perhaps with a block or a line, as in `"unused-handle@Query.book"`. */
  ignoreFindings?: readonly string[];
  /** Parsed Swagger or OpenAPI documents, each under the name of the tool block whose wiring must agree with it. */
  openapi?: Record<string, unknown>;
}

export type Rule = (context: CheckContext) => void;

/** A suggestion compares a wrong name with every right one. Past this many comparisons, findings come without one. */
const MOST_COMPARISONS = 200_000;

/** What the rules know, and where they report. */
export class CheckContext {
  readonly schema?: BridgedSchema;
  readonly library: Library;
  readonly tools: Toolkit;
  readonly wiring: WiringIndex;
  readonly argumentTypes: ArgumentTypes;
  private readonly catalogue: Catalogue;
  private readonly reports: FindingReport[] = [];
  private readonly classicBySource = new Map<string, boolean>();
  private readonly shortBlocks = new Map<Body, boolean>();
  private toolInputs?: ToolInputs;
  private comparisons = 0;

  constructor(
    document: DocumentLike,
    readonly options: CheckBridgeOptions,
  ) {
    const { schema, tools, ignoreFindings = [] } = options;
    checkIgnored(ignoreFindings);
    this.catalogue = new Catalogue(asDocument(document));
    this.library = this.catalogue.library;
    this.tools = new Toolkit(tools, this.catalogue.document.version);
    this.wiring = new WiringIndex(this.library, this.tools.has);
    this.schema = schema && new BridgedSchema(assertSchema(schema), this.library);
    this.argumentTypes = new ArgumentTypes(this.wiring, this.schema);
  }

  get inputs(): ToolInputs {
    return (this.toolInputs ??= new ToolInputs(this));
  }

  /** The bridges on fields of the mutation type. */
  mutations(): Bridge[] {
    const name = this.schema ? this.schema.schema.getMutationType()?.name : "Mutation";
    return [...this.library.bridges.values()].filter(({ type }) => type === name);
  }

  /** The function that a handle calls, if it is known. */
  functionOf({ meaning }: Handle): Tool | undefined {
    return meaning?.kind === "tool" ? this.tools.find(meaning) : undefined;
  }

  /** Whether the node was lowered from a classic file, whose author needs a cure in that dialect. */
  isClassic(node: Node | Body): boolean {
    const { source } = originOf(this.catalogue.document, this.library.positions.get(this.wiring.blockOf(node))!);
    return source !== undefined && entryOf(this.classicBySource, source, () => isClassic(source));
  }

  /** Whether the node's block uses a short form. Only then does a cure use them. */
  isShort(node: Node | Body): boolean {
    const block = this.wiring.blockOf(node);
    const hasImpliedName = (): boolean => this.wiring.handlesOf(block).some(({ declaration }) => declaration.implied);
    return entryOf(this.shortBlocks, block, () => block.format > 1 || hasImpliedName());
  }

  /** What a cure's example calls the arguments. */
  inputNameAt(node: Node): string {
    return this.isShort(node) ? "input" : "i";
  }

  blockAt({ block }: Site): Instruction {
    return this.catalogue.document.instructions[block]!;
  }

  planOf(bridge: Bridge): Plan {
    return this.catalogue.planOf(nameOf(bridge), { has: ({ name, tag }) => this.tools.has(name, tag) });
  }

  /** Reports at a node or a block, or at `loc` within it. */
  report(
    code: FindingCode,
    at: Node | Body | Const,
    message: string,
    { loc = at.loc, severity }: Partial<Pick<FindingReport, "loc" | "severity">> = {},
  ): void {
    const block = this.library.positions.get(at.kind === "const" ? at : this.wiring.blockOf(at))!;
    this.add({ code, message, block, loc, severity });
  }

  reportAt(code: FindingCode, { block, loc }: Site, message: string): void {
    this.add({ code, message, block, loc });
  }

  add(report: FindingReport): void {
    this.reports.push({ ...report, message: report.message.trimEnd() });
  }

  /** `Did you mean "x"?`, or `""`. `isNear` narrows what counts as near. */
  suggest(name: string, options: () => Iterable<string>, isNear?: (name: string, option: string) => boolean): string {
    if (this.comparisons > MOST_COMPARISONS) return "";
    const rivals = [...options()];
    this.comparisons += rivals.length;
    return didYouMean(name, isNear ? rivals.filter((rival) => isNear(name, rival)) : rivals);
  }

  findings(): Finding[] {
    const { document } = this.catalogue;
    return findingsOf(withoutIgnored(this.reports, document, this.options.ignoreFindings ?? []), document);
  }
}
