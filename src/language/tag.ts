const isBlank = (line: string | undefined): boolean => line?.trim() === "";

/** A template tag for `.bridge` text inside code. It returns the text as a string, without its common indentation. */
export function bridge(strings: TemplateStringsArray, ...values: unknown[]): string {
  // A part with an escape that JavaScript cannot read, such as `\users`, has no cooked form.
  const parts = strings.map((cooked: string | undefined, index) => cooked ?? strings.raw[index]!);
  const lines = String.raw({ raw: parts }, ...values.map(String)).split("\n");
  if (isBlank(lines[0])) lines.shift();
  if (isBlank(lines.at(-1))) lines.pop();
  const indent = lines.reduce((least, line) => (isBlank(line) ? least : Math.min(least, line.search(/\S/))), Infinity);
  return lines.map((line) => line.slice(indent === Infinity ? 0 : indent)).join("\n");
}
