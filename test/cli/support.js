/** Runs the built command in a folder of its own. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { vi } from "vitest";
import { dispatch } from "../../src/cli/dispatch.js";
import { afterEachFile } from "../support/cleanup.js";
import { IS_LONG_RUN } from "../support/long.js";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const MAIN = join(ROOT, "dist/cli/main.js");

const folders = [];
const children = new Set();

afterEachFile(() => {
  for (const child of children) child.kill("SIGKILL");
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A bridge with `i`, `o` and `ctx` declared, after any `with` lines that open `body`. */
export const bridgeOf = (name, body) =>
  `bridge ${name} {\n  with input as i\n  with context as ctx\n  with output as o\n${body}\n}\n`;
export const fileOf = (...blocks) => ["version 1.5\n", ...blocks].join("\n");

export const GREETING = `version 1.5

bridge Query.greet {
  with input as i
  with output as o

  o.text <- "Grüß dich, {i.name}"
}
`;
export const GREETING_SCHEMA = "type Query { greet(name: String): Greeting }\ntype Greeting { text: String }\n";

/** A folder that holds `files`, by path. */
export function project(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "bridgewire-cli-"));
  folders.push(cwd);
  const path = (name) => join(cwd, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  /** `args` is a list, or text to split at its spaces. */
  const start = (args, { main = MAIN, env, stdin } = {}) => {
    const list = typeof args === "string" ? args.split(" ") : args;
    const child = spawn(process.execPath, [main, ...list], { cwd, env: { PATH: process.env.PATH, ...env } });
    child.stdin.end(stdin);
    return watch(child);
  };
  const run = (args, options) => {
    const list = typeof args === "string" ? args.split(" ") : args;
    return options || needsProcess(list) ? start(list, options).ended : runHere(list, cwd);
  };
  const shell = (line) => {
    const script = `bridgewire() { "$NODE" "$MAIN" "$@"; }\n${line}`;
    return watch(spawn("sh", ["-c", script], { cwd, env: { PATH: process.env.PATH, NODE: process.execPath, MAIN } }))
      .ended;
  };
  return { cwd, path, write, read: (name, encoding = "utf8") => readFileSync(path(name), encoding), start, run, shell };
}

/** Starting Node takes longer than most commands do, so the quick tests do that only where it matters. */
function needsProcess(args) {
  const runsUsersCode = args.some((arg) => /^(?:serve|-|--env)$|\.[cm]?[jt]s$/.test(arg));
  // `run` waits for every forced call of its process, and other tests leave some that never end.
  return IS_LONG_RUN || runsUsersCode || args[0] === "run";
}

let lastRun = Promise.resolve();

/** One at a time, since each takes over this process's folder and streams. */
function runHere(args, cwd) {
  const runNow = async () => {
    const output = { stdout: "", stderr: "" };
    const spies = Object.keys(output).map((name) =>
      vi.spyOn(process[name], "write").mockImplementation((text) => Boolean((output[name] += text))),
    );
    const before = process.cwd();
    process.chdir(cwd);
    try {
      return { status: await dispatch(args), ...output };
    } finally {
      process.chdir(before);
      for (const spy of spies) spy.mockRestore();
    }
  };
  return (lastRun = lastRun.then(runNow, runNow));
}

function watch(child) {
  children.add(child);
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const ended = once(child, "close").then(([status]) => {
    children.delete(child);
    return { status, ...output };
  });

  /** The first match of `pattern` in the stream, after its first `skip` characters. */
  const waitFor = async (name, pattern, skip = 0) => {
    for (;;) {
      const match = pattern.exec(output[name].slice(skip));
      if (match) return match;
      if (!children.has(child)) throw new Error(`The command ended without printing ${pattern}:\n${output.stderr}`);
      await Promise.race([once(child[name], "data"), ended]);
    }
  };
  return { child, output, ended, waitFor };
}
