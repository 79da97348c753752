/**
 * `npm run bench [-- PART… [--short]]`, where `--short` makes the part "http" take one minute and not three.
 * docs/performance.md explains the method.
 */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";

// Before graphql loads: otherwise its development checks slow both sides and flatter every ratio.
process.env.NODE_ENV = "production";
// V8 sometimes decides, by when a collection falls, that a loop's objects are long-lived. That makes one contender,
// as often the hand-written one, twenty times slower for the whole run.
setFlagsFromString("--no-allocation-site-pretenuring");

const { values, positionals } = parseArgs({ options: { short: { type: "boolean" } }, allowPositionals: true });

const parts = {
  standalone: async () => (await import("./engines.js")).standalone(),
  graphql: async () => (await import("./engines.js")).graphql(),
  untouched: async () => (await import("./engines.js")).untouched(),
  renamed: async () => (await import("./engines.js")).renamed(),
  "one-off": async () => (await import("./one-off.js")).oneOff(),
  short: async () => (await import("./short-forms.js")).shortForms(),
  http: async () => (await import("./http.js")).http({ isShort: values.short }),
  growth: async () => (await import("./growth.js")).growth(),
  editor: async () => (await import("./editor.js")).editor(),
  size: async () => (await import("./size.js")).size(),
};

const chosen = positionals.length > 0 ? positionals : Object.keys(parts);
const unknown = chosen.find((name) => !Object.hasOwn(parts, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen) await parts[name]();
