/** The one place where the command reads and writes files. */
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { normalizeLineBreaks } from "../../language/syntax/strings.js";
import type { NamedText } from "../faults.js";
import { causeOf, CommandFailure } from "../status.js";
import { decode, encode, type Encoding } from "./encoding.js";
import { identityOf, inspecting } from "./find.js";

/** `text` is the same however the file was saved: it has no byte-order mark, LF line ends and composed accents. */
export interface TextFile extends NamedText {
  /** `text` with its accents as they were, for commands that write it back. */
  verbatim: string;
  encoding: Encoding;
  lineEnd: string;
}

/** A letter followed by its accents, or a Korean syllable in parts. Full NFC would also replace unrelated signs. */
const DECOMPOSED = /\p{L}\p{M}+|[\u1100-\u11FF]{2,}/gu;

const ANY_WRITE = 0o222;

export function readTextFile(path: string, from: string | number = path): TextFile {
  const bytes = inspecting(path, () => fs.readFileSync(from));
  const { text: saved, encoding } = decode(bytes, path);
  const lineEnd = /\r?\n/.exec(saved)?.[0] ?? (saved.includes("\r") ? "\r" : "\n");
  const verbatim = lineEnd === "\r" ? saved.replaceAll("\r", "\n") : normalizeLineBreaks(saved);
  return { path, text: verbatim.replace(DECOMPOSED, (letter) => letter.normalize()), verbatim, encoding, lineEnd };
}

/** Replaces the file's text, and keeps its encoding and line ends. */
export function rewriteTextFile({ path, encoding, lineEnd }: TextFile, text: string): void {
  writeAtomically(path, encode(text.replace(/(?<!\r)\n/g, lineEnd), encoding));
}

/** The file has either its old content or all of the new, whenever the process or the disk gives out. */
export function writeAtomically(path: string, content: Buffer | string): void {
  const target = identityOf(path);
  const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${crypto.randomUUID()}.tmp`);
  try {
    const old = fs.statSync(target, { throwIfNoEntry: false });
    // A rename would replace a read-only file too, and `access` lets root pass.
    if (old && (old.mode & ANY_WRITE) === 0) throw new Error("it is read-only");
    if (old) fs.accessSync(target, fs.constants.W_OK);
    fs.writeFileSync(draft, content, { flag: "wx", mode: old?.mode, flush: true });
    if (old) copyPermissions(old, draft);
    fs.renameSync(draft, target);
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    throw new CommandFailure(`Cannot write ${path}: ${causeOf(error)}.`);
  }
}

function copyPermissions({ mode, uid, gid }: fs.Stats, path: string): void {
  try {
    fs.chownSync(path, uid, gid);
  } catch {
    // Only root may give a file away, and for anyone else it is nearly always their own already.
  }
  fs.chmodSync(path, mode);
}
