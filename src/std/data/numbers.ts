import { dataTool, INTEGER, NUMBER } from "./data-tool.js";

/** Moves the decimal point in the number's text. Multiplying won't do: 1.005 * 100 is 100.49999999999999. */
function shifted(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${BigInt(exponent!) + BigInt(places)}`);
}

function round({ in: value, digits }: { in: number; digits?: number | null }): number {
  const places = digits ?? 0;
  const scaled = shifted(Math.abs(value), places);
  // A number this long has no digit left to drop.
  if (scaled > Number.MAX_SAFE_INTEGER) return value;
  const rounded = shifted(Math.round(scaled), -places);
  return value < 0 && rounded > 0 ? -rounded : rounded;
}

export const num = { round: dataTool({ name: "num.round", rules: { in: NUMBER, digits: INTEGER } }, round) };
