/** How large an integer's values may be. GraphQL's `Int` refuses what doesn't fit in 32 bits. */
import type { ScalarShape } from "../../openapi/model.js";

/** From the narrowest. APIs send timestamps, sizes and ids as integers whose width is `unstated`. */
const WIDTHS = ["narrow", "unstated", "wide"] as const;

export const fitsInt = (value: unknown): boolean => typeof value === "number" && value === (value | 0);

export function widthOf({ format = "", minimum, maximum, values }: ScalarShape): (typeof WIDTHS)[number] {
  const isBeyond = (bound = 0): boolean => !fitsInt(Math.trunc(bound));
  if (/64$|^uint(?:32)?$|^long$|time/.test(format) || isBeyond(minimum) || isBeyond(maximum)) return "wide";
  if (values) return values.every(fitsInt) ? "narrow" : "unstated";
  return maximum !== undefined || /^(?:int32|u?int(?:8|16))$/.test(format) ? "narrow" : "unstated";
}

/** The first of those that may hold the largest values. */
export function widest(shapes: readonly ScalarShape[]): ScalarShape {
  const rank = (shape: ScalarShape): number => WIDTHS.indexOf(widthOf(shape));
  return shapes.reduce((best, shape) => (rank(shape) > rank(best) ? shape : best));
}
