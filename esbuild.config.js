/**
 * The first step of `npm run build`: empties dist/, and makes the two bundles that the library carries as text. They are
 * the runtime that `compileBridge` puts into each module, and the inspector's page.
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

// tsc never deletes, so the output of a source file that was moved would stay, and be published.
rmSync("dist", { recursive: true, force: true });

const { outputFiles } = await build({
  entryPoints: ["src/engines/codegen/kit.ts"],
  bundle: true,
  minify: true,
  format: "iife",
  globalName: "kit",
  target: "es2022",
  write: false,
});

const source = `${outputFiles[0].text.trim()}return kit;`;
writeFileSync("src/engines/codegen/kit.generated.ts", `export const KIT_SOURCE: string = ${JSON.stringify(source)};\n`);

const page = await build({
  entryPoints: ["src/tooling/inspector/views/page.tsx", "src/tooling/inspector/views/inspector.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2023",
  banner: { js: `/*! This includes Preact.\n\n${readFileSync("node_modules/preact/LICENSE", "utf8")}*/` },
  write: false,
});

const constant = (name, extension) =>
  `export const ${name}: string = ${JSON.stringify(page.outputFiles.find(({ path }) => path.endsWith(extension)).text)};\n`;
writeFileSync(
  "src/tooling/inspector/server/page.generated.ts",
  constant("PAGE_SCRIPT", ".js") + constant("PAGE_STYLE", ".css"),
);
