import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Bundles a module for a platform with no Node built-ins, from the built package. Gives its code and the files in it. */
export async function bundle(source, options = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: source, resolveDir: fileURLToPath(new URL("../..", import.meta.url)) },
    bundle: true,
    format: "esm",
    platform: "browser",
    conditions: ["workerd", "worker"],
    metafile: true,
    write: false,
    logLevel: "silent",
    ...options,
  });
  return { code: outputFiles[0].text, files: Object.keys(metafile.inputs) };
}
