import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";

const FOLDER = new URL("../../fixtures/conformance/", import.meta.url);

/** The suites of the conformance files whose path starts with `prefix`, each with its `file`. */
export function conformanceSuites(prefix = "") {
  return readdirSync(FOLDER, { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".yaml") && file.startsWith(prefix))
    .sort()
    .flatMap((file) => parse(readFileSync(new URL(file, FOLDER), "utf8")).map((suite) => ({ ...suite, file })));
}
