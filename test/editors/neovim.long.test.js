import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { exampleOf } from "../support/docs.js";
import { findProgram } from "../support/installed.js";

const NEOVIM = findProgram("nvim");
const COMMAND = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const SCRIPT = fileURLToPath(new URL("neovim.lua", import.meta.url));

const withCrlf = (text) => text.replaceAll("\n", "\r\n");
// Neovim counts bytes and the protocol counts UTF-16 units, so an emoji before each place would show any confusion.
const wiring = (alias, field) =>
  withCrlf(`version 1.5
# 📝 Posts
bridge Query.post {
  output.icon = "📝"  alias ${alias} <- input.id
  output.link <- "🔗/{${alias}}"  output.${field} <- ${alias}
}
`);

it.skipIf(!NEOVIM)("checks, completes, finds and renames in Neovim, set up by the manual's lines", async ({ skip }) => {
  const isTooOld = /^NVIM v0\.(?:\d|10)\./.test(execFileSync(NEOVIM, ["--version"], { encoding: "utf8" }));
  skip(isTooOld && !process.env.CI, "The manual's lines need Neovim 0.11 or later.");

  const folder = mkdtempSync(join(tmpdir(), "bridgewire neovim-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = {
    "init.lua": exampleOf("docs/editors.md", "neovim"),
    "bridgewire.json": JSON.stringify({ schema: "schema.graphql" }),
    "schema.graphql": withCrlf(`type Query { post(id: ID!): Post }
type Post { icon: String, link: String, "📰" title: String }
`),
    "post.bridge": wiring("key", "titel"),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, "bridgewire"), `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"\n`, {
    mode: 0o755,
  });

  // With a home of its own, Neovim loads none of the user's plugins and leaves nothing behind.
  const env = { HOME: folder, PATH: `${folder}${delimiter}${process.env.PATH}`, SCRIPT };
  const args = [
    "--headless",
    "-n",
    "-u",
    "init.lua",
    "post.bridge",
    "-c",
    "autocmd VimEnter * ++nested lua dofile(vim.env.SCRIPT)",
  ];
  const { stdout } = await promisify(execFile)(NEOVIM, args, { cwd: folder, env, timeout: 55_000 });

  expect(JSON.parse(stdout)).toEqual({
    diagnostics: [
      {
        text: expect.stringMatching(/^(?:output\.)?titel$/),
        message: expect.stringContaining('Did you mean "title"?'),
      },
    ],
    alias: { file: "post.bridge", rest: "key <- input.id" },
    field: { file: "schema.graphql", rest: "title: String }" },
  });
  expect(readFileSync(join(folder, "post.bridge"), "utf8")).toBe(wiring("postId", "title"));
});
