import { dirname, join, relative, resolve, sep } from "node:path";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const SOURCE = join(import.meta.dirname, "src");

/** The folders of src/, in the order of the pipeline. Each may import only from those before it. */
const PIPELINE = [
  "support",
  "language",
  "plan",
  "runtime",
  "std",
  "engines",
  "fields",
  "openapi",
  "check",
  "graphql",
  "tooling",
  "testing",
  "cli",
];

/** These run only on Node. All the others run at the edge and in browsers too. */
const NODE_ONLY = ["testing", "cli"];

function importRules(folder, position) {
  const later = [...PIPELINE.slice(position + 1), "index.js", "runtime.js", "compiler.js", "inspector.js"];
  const check = (context) => {
    const visit = ({ source }) => {
      if (typeof source?.value !== "string") return;
      if (source.value.startsWith("node:") && !NODE_ONLY.includes(folder))
        context.report({ node: source, message: "This code runs at the edge too." });
      if (!source.value.startsWith(".")) return;
      const [target, inner, entry] = relative(SOURCE, resolve(dirname(context.filename), source.value)).split(sep);
      const entersClassic = inner === "classic" && !context.filename.startsWith(join(SOURCE, "language", "classic"));
      if (entersClassic && entry !== "index.js" && !(folder === "cli" && entry === "migrate.js"))
        context.report({ node: source, message: "Reach the classic dialect through its index.ts." });
      if (later.includes(target))
        context.report({ node: source, message: `${folder}/ may not import from ${target}.` });
    };
    return { "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration": visit };
  };
  return {
    files: [`src/${folder}/**/*.{ts,tsx}`],
    plugins: { [folder]: { rules: { imports: { create: check } } } },
    rules: { [`${folder}/imports`]: "error" },
  };
}

export default defineConfig(
  globalIgnores(["dist", "editors/dist", "playground/dist", "test/.examples", "**/*.generated.ts"]),
  js.configs.recommended,
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["test/package/project/commonjs/**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.jest },
  },
  {
    files: ["{src,playground}/**/*.{ts,tsx}"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": "off",
      // With `noUncheckedIndexedAccess`, `!` is how a loop says that its index is in range.
      "@typescript-eslint/no-non-null-assertion": "off",
      // A `default` does not count for a union, so that a new kind of node is never taken for one of the rest.
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: false }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  // The extension's types come with its own install, so it is type-checked when it is built.
  {
    files: ["editors/src/**/*.ts"],
    extends: [typescript.configs.strict],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  PIPELINE.map(importRules),
);
