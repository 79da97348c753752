/** Stands in for tsc in `npm run build:quick`: the same modules in dist/, with no type check and no declarations. */
import { build } from "esbuild";

// The source maps let a failing test point at a line of src/.
await build({ entryPoints: ["src/**/*.ts"], outdir: "dist", format: "esm", target: "es2023", sourcemap: true });
