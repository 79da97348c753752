/** Longer names are not compared: the distance is quadratic, and nobody mistypes them by hand. */
const LONGEST_COMPARED = 64;

/** `Did you mean "x"?` for the option nearest to `name`, or `""` if none is within `mostEdits` of it. */
export function didYouMean(
  name: string,
  options: Iterable<string>,
  mostEdits = Math.floor(name.length * 0.4) + 1,
): string {
  if (name.length > LONGEST_COMPARED) return "";
  let nearest: string | undefined;
  let limit = mostEdits;
  for (const option of options) {
    if (option === name || Math.abs(option.length - name.length) > limit) continue;
    const distance = editDistance(name.toLowerCase(), option.toLowerCase());
    if (distance <= limit && distance < name.length) {
      nearest = option;
      limit = distance - 1;
    }
  }
  return nearest === undefined ? "" : `Did you mean "${nearest}"?`;
}

/** The name that `didYouMean` put into a message, for an editor's quick fix. */
export function suggestionIn(message: string): string | undefined {
  return /Did you mean "(.+?)"\?/.exec(message)?.[1];
}

/** Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const swapped = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      current[column] = Math.min(
        above[column]! + 1,
        current[column - 1]! + 1,
        above[column - 1]! + (a[row - 1] === b[column - 1] ? 0 : 1),
        swapped ? twoAbove[column - 2]! + 1 : Infinity,
      );
    }
    [twoAbove, above] = [above, current];
  }
  return above[b.length]!;
}
