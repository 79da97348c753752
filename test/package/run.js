/**
 * Installs the package in new projects as its users would, and uses it there:
 * `node run.js [tarball] [git] [commonjs] [manifest] [newest]`.
 * These checks need the npm registry, so `npm run test:long` runs them and `npm test` doesn't.
 */
import { match, throws } from "node:assert";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { exampleOf } from "../support/docs.js";
import { checkReadmeExample } from "./readme.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const { name, version, dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const ranges = { ...dependencies, ...devDependencies };
const asHere = (...names) => names.map((dependency) => `${dependency}@${ranges[dependency]}`);

/** The versions that the manual's install command names. */
const USUAL_PEERS = ["graphql@16", "graphql-yoga@5"];

/** Only these checks need them, so they are not everyone's development dependencies. ts-jest and NestJS use TypeScript 5. */
const JEST = "jest@30";
const TS_JEST = ["ts-jest@29", "@types/jest@30", "typescript@5"];
const MANIFEST_LINTERS = ["publint@0.3", "@arethetypeswrong/cli@0.18"];

const scratch = mkdtempSync(join(tmpdir(), "bridgewire-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A folder in which commands find the programs that it has installed, `node` too, before any others. */
class Folder {
  constructor(path) {
    this.path = path;
  }

  run(command, ...args) {
    console.log(`$ ${command} ${args.join(" ")}`);
    this.#execute(command, args, "inherit");
  }

  outputOf(command, ...args) {
    return this.#execute(command, args, "pipe");
  }

  install(...packages) {
    this.run("npm", "install", "--no-audit", "--no-fund", "--loglevel=error", ...packages);
  }

  #execute(command, args, stdout) {
    const env = { ...process.env, PATH: join(this.path, "node_modules/.bin") + delimiter + process.env.PATH };
    const stdio = ["ignore", stdout, "inherit"];
    return execFileSync(command, args, { cwd: this.path, env, stdio, encoding: "utf8", timeout: 15 * 60_000 });
  }
}

function newProject() {
  const path = mkdtempSync(join(scratch, "project-"));
  cpSync(new URL("project", import.meta.url), path, { recursive: true });
  // The same file is an ES module at the top, and CommonJS in the folder whose package.json says so.
  cpSync(join(path, "consumer.ts"), join(path, "commonjs/consumer.ts"));
  writeFileSync(join(path, "package.json"), JSON.stringify({ private: true, type: "module" }));
  return new Folder(path);
}

function pack() {
  new Folder(ROOT).run("npm", "pack", "--loglevel=error", "--pack-destination", scratch);
  return join(scratch, `${name}-${version}.tgz`);
}

let packed;
const tarball = () => (packed ??= pack());

/** A new repository of the working tree, so that the check covers what is not committed yet. It has no dist/. */
function gitUrl() {
  const repository = join(scratch, "repository.git");
  const git = (...args) => new Folder(ROOT).run("git", `--git-dir=${repository}`, ...args);
  git("init", "--quiet", "--bare", "--initial-branch=main");
  git("--work-tree=.", "add", "--all");
  git("--work-tree=.", "-c", "user.name=CI", "-c", "user.email=ci@localhost", "commit", "--quiet", "--message=Copy");
  return `git+${pathToFileURL(repository)}`;
}

function useThePackage(project) {
  checkReadmeExample(project.path, project.outputOf("node", "--print", "process.execPath").trim());
  console.log("The README's example answers.");
  match(project.outputOf("bridgewire", "--help"), /^Usage: bridgewire /m);
  console.log("The command answers --help.");
  // These read SDL, which needs parts of graphql that differ between its versions.
  const demo = [join(ROOT, "fixtures/demo/shop.bridge"), "--schema", join(ROOT, "fixtures/demo/schema.graphql")];
  project.run("bridgewire", "export", ...demo, "--out", "contract");
  project.run("bridgewire", "export", ...demo, "--out", "contract", "--check");
  // Only now, so that the steps above can't lean on a package that users don't have.
  project.install(...asHere("typescript", "@types/node"));
  project.run("tsc", "--project", "tsconfig.json");
  project.run("tsc", "--project", "tsconfig.yoga.json");
  project.run("node", "--test-reporter=spec", "yoga.js");
  project.run("node", "--test-reporter=spec", "commonjs/one-copy.js");
}

function checkOnUsualStack(source) {
  const project = newProject();
  project.install(source, ...USUAL_PEERS);
  useThePackage(project);
}

function checkInCommonJs() {
  const project = newProject();
  project.install(tarball(), "graphql@16", JEST, ...TS_JEST, ...asHere("@types/node"));
  const jest = ["jest", "--rootDir=commonjs"];
  project.run(...jest, "passes.js");
  const manualsTest = exampleOf("docs/testing.md", "first").replace(
    /^import (.*) from (.*);/gm,
    "const $1 = require($2);",
  );
  writeFileSync(join(project.path, "commonjs/__tests__/manual.js"), manualsTest);
  writeFileSync(join(project.path, "books.bridge"), exampleOf("docs/testing.md", "books"));
  project.run(...jest, "manual.js");
  throws(
    () => project.outputOf(...jest, "fails.js", "--json", "--reporters=summary"),
    ({ stdout }) => JSON.parse(stdout).numFailedTests > 0 && /Persuasion/.test(stdout),
  );
  project.run("jest", "--config=commonjs/nest/jest.config.json");

  const tsc = ["tsc", "--noEmit", "--strict", "--target", "es2022", "--types", "node"];
  project.run(...tsc, "--module", "commonjs", "--moduleResolution", "node10", "commonjs/consumer.ts");
  project.run(...tsc, "--module", "node16", "commonjs/consumer.ts", "consumer.ts");
  project.run(...tsc, "--module", "esnext", "--moduleResolution", "bundler", "consumer.ts");
}

function checkManifest() {
  const project = newProject();
  project.install(...MANIFEST_LINTERS);
  project.run("publint", "run", tarball(), "--strict");
  project.run("attw", tarball(), "--no-definitely-typed");
}

function checkOnNewestStack() {
  const project = newProject();
  project.install("node@24");
  project.install(tarball(), "graphql@17", "graphql-yoga@6");
  project.run("npm", "ls", "node", "graphql", "graphql-yoga", "--depth=0");
  useThePackage(project);
  project.run("node", "--test-reporter=spec", "abort.js");

  project.install(...asHere("yaml"), JEST);
  project.run("jest", "--rootDir=commonjs", "passes.js");
  for (const path of ["fixtures/conformance", "test/conformance"]) {
    cpSync(join(ROOT, path), join(project.path, path), { recursive: true });
  }
  project.run("node", "test/conformance/run.js");
  // Asked last: had an install removed it, the machine's own Node would have stood in unnoticed.
  match(project.outputOf("node", "--version"), /^v24\./);
}

const CHECKS = {
  tarball: () => checkOnUsualStack(tarball()),
  git: () => checkOnUsualStack(gitUrl()),
  commonjs: checkInCommonJs,
  manifest: checkManifest,
  newest: checkOnNewestStack,
};

for (const check of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  if (!Object.hasOwn(CHECKS, check))
    throw new Error(`No check "${check}". There are: ${Object.keys(CHECKS).join(", ")}.`);
  console.log(`\n== Package check: ${check}`);
  CHECKS[check]();
}
