import type * as ast from "../ast.js";
import { chain, type Builder } from "./builder.js";

/** A lowered source, or a literal. */
export interface Operand {
  term: ast.Term;
  canFail: boolean;
  /** What to call it, should it need an alias. */
  name: string;
}

export interface ClassicAlternatives {
  sources: Operand[];
  ifNullish?: ast.Literal;
  ifFailed?: Operand;
}

/**
 * The 1.5 chain for classic alternatives. In 1.5 a failure ends a chain, but in classic the next source is tried.
 * So each source is first read through an alias that makes its failure null. If none has a value they are read
 * again, which calls nothing and raises the failures that the aliases have kept.
 */
export function lowerAlternatives(
  { sources, ifNullish, ifFailed }: ClassicAlternatives,
  builder: Builder,
  body: ast.Statement[],
): ast.Chain {
  if (sources.length === 1 && !ifNullish && !ifFailed) return chain(sources[0]!.term);

  // A ternary would be legal among fallbacks, but hard to read.
  const once = ({ term, name }: Operand): ast.Term =>
    term.kind === "ternary" ? builder.named(name, term, body) : term;
  const again = (source: Operand): ast.Term => (source.term = builder.named(source.name, source.term, body));
  const orNull = (source: Operand, read: ast.Term): ast.Term => {
    const nothing: ast.Literal = { kind: "literal", json: "null", loc: read.loc };
    return builder.alias(`${source.name}_or_null`, { ...chain(read), catch: nothing }, body);
  };

  let terms: ast.Term[];
  if (ifFailed || sources.length === 1) {
    // Any failure leads to the `catch`, so the last source may raise its own at once.
    const passedOver = new Set(sources.slice(0, -1).filter(({ canFail }) => canFail));
    terms = sources.map((source) => (passedOver.has(source) ? orNull(source, again(source)) : once(source)));
    terms = terms.concat([...passedOver].map(again));
  } else if (sources.every(({ canFail }) => canFail)) {
    terms = sources.map((source) => orNull(source, again(source)));
    const failsIfAllDo = sources
      .map(again)
      .reduceRight((rest, source) => builder.alias("unless_all_fail", { ...chain(source), catch: rest }, body));
    terms.push(failsIfAllDo);
  } else {
    terms = sources.map((source) => (source.canFail ? orNull(source, once(source)) : once(source)));
  }
  if (ifNullish) terms.push(ifNullish);
  return { ...chain(terms[0]!, terms.slice(1)), ...(ifFailed && { catch: once(ifFailed) }) };
}
