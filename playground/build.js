/** `npm run playground`: writes the page into playground/dist/, or into the folder that is named after `--`. */
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { readExamples } from "./examples.js";

const here = import.meta.dirname;
const outdir = resolve(process.argv[2] ?? join(here, "dist"));
const common = {
  absWorkingDir: here,
  tsconfig: "tsconfig.json",
  bundle: true,
  minify: true,
  metafile: true,
  target: "es2023",
};

const worker = await build({
  ...common,
  entryPoints: ["engine/worker.ts"],
  // The .js file is CommonJS, and would bring a second copy of graphql.
  alias: { "graphql/validation/validate.js": "graphql/validation/validate.mjs" },
  write: false,
});

const page = await build({
  ...common,
  entryPoints: ["page/page.tsx", "page/page.css"],
  define: { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text), EXAMPLES: JSON.stringify(readExamples()) },
  outdir,
});

copyFileSync(join(here, "page/index.html"), join(outdir, "index.html"));
writeFileSync(join(outdir, "licenses.txt"), licensesOf([worker, page]));
console.log(`Open ${pathToFileURL(join(outdir, "index.html"))}, or put its folder on any static host.`);

/** Whoever hosts the page passes on the libraries in it, whose licences ask to go with them. */
function licensesOf(bundles) {
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const sections = ["..", ...folders].map((folder) => {
    const read = (file) => readFileSync(join(here, folder, file), "utf8");
    const { name, license } = JSON.parse(read("package.json"));
    const file = readdirSync(join(here, folder)).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${file ? read(file) : license}`;
  });
  return sections.join("\n\n");
}
