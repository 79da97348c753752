/** Whether two names differ by one letter or one swap, as "nmae" and "name" do. Case and underscores don't count. */
export function isOneSlipFrom(key: string, field: string): boolean {
  let [a, b] = [key, field].map((name) => name.toLowerCase().replaceAll("_", "")) as [string, string];
  while (a && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  const isSwap = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return isSwap || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
}
