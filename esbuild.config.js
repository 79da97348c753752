/** The first step of `npm run build`: empties dist/, and bundles the runtime that `compileBridge` puts into each module. */
import { rmSync, writeFileSync } from "node:fs";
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
