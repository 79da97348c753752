/**
 * The binary operators, a row for each. The lexer, the parser, the printer, the plan and both engines read this table,
 * so a new operator needs only a row here and its spelling in editors/bridge.tmLanguage.json.
 */

/** A higher `precedence` binds more tightly. Operators of one precedence group to the left. */
type Operator = { precedence: number } & (ShortCircuit | Calculation);

/** The right operand is skipped if the truth of the left one is `settledBy`, which is then the result. */
interface ShortCircuit {
  settledBy: boolean;
}

export interface Calculation {
  /** What `apply` is given: the operands as they are, or as numbers. With "numbersOrNull" a missing one gives null. */
  takes: "values" | "numbers" | "numbersOrNull";
  apply: (left: number, right: number) => number | boolean;
  /** The JavaScript operator that does the same as `apply`. Without one, generated code calls `apply`. */
  js?: string;
}

export const OPERATORS = {
  or: { precedence: 1, settledBy: true },
  and: { precedence: 2, settledBy: false },
  "==": { precedence: 3, takes: "values", apply: (a, b) => a === b, js: "===" },
  "!=": { precedence: 3, takes: "values", apply: (a, b) => a !== b, js: "!==" },
  "<": { precedence: 3, takes: "numbers", apply: (a, b) => a < b, js: "<" },
  "<=": { precedence: 3, takes: "numbers", apply: (a, b) => a <= b, js: "<=" },
  ">": { precedence: 3, takes: "numbers", apply: (a, b) => a > b, js: ">" },
  ">=": { precedence: 3, takes: "numbers", apply: (a, b) => a >= b, js: ">=" },
  "+": { precedence: 4, takes: "numbersOrNull", apply: (a, b) => a + b, js: "+" },
  "-": { precedence: 4, takes: "numbersOrNull", apply: (a, b) => a - b, js: "-" },
  "*": { precedence: 5, takes: "numbersOrNull", apply: (a, b) => a * b, js: "*" },
  "/": { precedence: 5, takes: "numbersOrNull", apply: (a, b) => a / b, js: "/" },
} satisfies Record<string, Operator>;

export type Spelling = keyof typeof OPERATORS;
export type CalculationSpelling = { [S in Spelling]: (typeof OPERATORS)[S] extends Calculation ? S : never }[Spelling];

export function isOperator(text: string): text is Spelling {
  return Object.hasOwn(OPERATORS, text);
}

export function isCalculation(operator: Spelling): operator is CalculationSpelling {
  return "apply" in OPERATORS[operator];
}

/** A regular expression's source that matches any operator made of signs: `<=`, say, but not `and`. */
export function signPattern(): string {
  const signs = Object.keys(OPERATORS).filter((spelling) => !/\w/.test(spelling));
  return signs
    .sort((a, b) => b.length - a.length)
    .map((sign) => sign.replace(/./g, "\\$&"))
    .join("|");
}
