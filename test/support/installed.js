import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of the first of these programs that is installed. Without one, a test is skipped with a notice, except in CI. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find((file) => existsSync(file));
  if (found) return found;
  if (process.env.CI) throw new Error(`${names[0]} is not on the PATH, and CI must not skip its tests.`);
  process.stderr.write(`Notice: ${names[0]} is not on the PATH, so the tests that need it are skipped.\n`);
  return undefined;
}
