import { gzipSync } from "node:zlib";
import { bundle } from "../support/bundle.js";
import { printTable } from "./measure.js";

const BUNDLES = {
  "bridgewire/runtime, with std": 'export * from "bridgewire/runtime";',
  "bridgeTransform and the parser, less graphql": 'export { bridgeTransform, parseBridge } from "bridgewire";',
};

export async function size() {
  const kilobytes = (bytes) => `${(bytes.length / 1000).toFixed(1)} kB`;
  const table = [["Bundle", "Minified", "And gzipped"]];
  for (const [name, source] of Object.entries(BUNDLES)) {
    const { code } = await bundle(source, { minify: true, external: ["graphql"] });
    table.push([name, kilobytes(Buffer.from(code)), kilobytes(gzipSync(code, { level: 9 }))]);
  }
  printTable("Size, by esbuild", table);
}
