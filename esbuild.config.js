/** The first step of `npm run build`: bundles the runtime that `compileBridge` puts into each module. */
import { writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: ["src/compiler/kit.ts"],
  bundle: true,
  minify: true,
  format: "iife",
  globalName: "kit",
  target: "es2022",
  write: false,
});

const source = `${outputFiles[0].text.trim()}return kit;`;
writeFileSync("src/compiler/kit.generated.ts", `export const KIT_SOURCE: string = ${JSON.stringify(source)};\n`);
