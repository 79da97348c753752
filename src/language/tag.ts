const isBlank = (line: string | undefined): boolean => line?.trim() === "";

/** A template tag for `.bridge` text inside code. It returns the text as a string, without its common indentation. */
export function bridge(strings: TemplateStringsArray, ...values: unknown[]): string {
  const lines = String.raw({ raw: strings }, ...values.map(String)).split("\n");
  if (isBlank(lines[0])) lines.shift();
  if (isBlank(lines.at(-1))) lines.pop();
  const indent = lines.reduce((least, line) => (isBlank(line) ? least : Math.min(least, line.search(/\S/))), Infinity);
  return lines.map((line) => line.slice(indent === Infinity ? 0 : indent)).join("\n");
}
