/**
 * A step of `npm run build`: bundles the language server's libraries into the one module that imports them, so that
 * they are no dependency of the package. Their licences go beside it.
 */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { metafile } = await build({
  entryPoints: ["src/cli/lsp/protocol.ts"],
  outdir: "dist/cli/lsp",
  bundle: true,
  minify: true,
  // Without the whole bundle on one line, a stack trace can be read.
  lineLimit: 200,
  format: "esm",
  platform: "node",
  target: "es2023",
  metafile: true,
  // The libraries are CommonJS, and `require` Node's own modules.
  banner: {
    js: `// See LICENSES.txt.\nimport { createRequire } from "node:module"; const require = createRequire(import.meta.url);`,
  },
});

const folders = new Set(Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []));
const notices = [...folders].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const others = [`${folder}/thirdpartynotices.txt`].filter((path) => existsSync(path));
  const texts = [`${folder}/License.txt`, ...others].map((path) => readFileSync(path, "utf8").trim());
  return [`${name} ${version}`, ...texts].join("\n\n");
});
writeFileSync("dist/cli/lsp/LICENSES.txt", `${notices.join("\n\n----\n\n")}\n`);
