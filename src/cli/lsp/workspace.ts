/** The files that the editor has open, and the projects on disk that they belong to. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { Diagnostic } from "vscode-languageserver";
import { entryOf } from "../../support/collections.js";
import { BridgeFile } from "../../tooling/lsp/file.js";
import { Project } from "../../tooling/lsp/project.js";
import { identityOf } from "../files/find.js";
import { PROJECT_FILE } from "../project.js";
import { DiskProject } from "./disk-project.js";

/** A module that takes longer to load holds up no answer. The diagnostics are sent again when it has loaded. */
const LONGEST_WAIT_MS = 3000;

interface OpenFile {
  file: BridgeFile;
  /** Absent for a file that is not on disk, such as an editor's untitled one. */
  path: string | undefined;
  home: DiskProject | undefined;
}

export class Workspace {
  trustsCode = false;
  private readonly open = new Map<string, OpenFile>();
  /** By folder. */
  private onDisk = new Map<string, DiskProject>();
  /** Each is kept until something changes, and with it all that has been worked out about it. */
  private readonly known = new Map<DiskProject | OpenFile, Project>();
  private loading: Promise<unknown> = Promise.resolve();
  private hasWarned = false;

  constructor(private readonly editor: { warn(message: string): void; onChange(): void }) {}

  edit(uri: string, text: string): void {
    const earlier = this.open.get(uri);
    const file = new BridgeFile(uri, text);
    this.open.set(uri, earlier ? { ...earlier, file } : { file, path: pathOf(uri), home: undefined });
    if (!earlier) this.refresh();
    this.changed();
  }

  close(uri: string): void {
    this.open.delete(uri);
    this.refresh();
    this.changed();
  }

  /** Looks at the disk again. Only the files that have changed are read. */
  refresh(): void {
    const before = this.onDisk;
    this.onDisk = new Map();
    for (const open of this.open.values()) {
      const folder = projectFolderOf(open.path);
      const projectIn = (found: string): DiskProject =>
        before.get(found) ?? new DiskProject(found, (path) => this.mayRun(path));
      const home = folder === undefined ? undefined : entryOf(this.onDisk, folder, () => projectIn(folder));
      if (home !== open.home) this.changed();
      open.home = home;
    }
    const loads = [...this.onDisk.values()].flatMap((project) => project.reload()?.then(() => this.changed()) ?? []);
    if (loads.length === 0) return;
    this.loading = Promise.race([Promise.all([this.loading, ...loads]), sleep(LONGEST_WAIT_MS)]);
    this.changed();
  }

  loaded(): Promise<unknown> {
    return this.loading;
  }

  find(uri: string): { project: Project; file: BridgeFile } | undefined {
    const open = this.open.get(uri);
    return open && { project: this.projectOf(open), file: open.file };
  }

  projects(): Set<Project> {
    return new Set([...this.open.values()].map((open) => this.projectOf(open)));
  }

  /** By URI, why files could not be read. */
  faults(): Map<string, Diagnostic[]> {
    const byUri = new Map<string, Diagnostic[]>();
    for (const project of this.onDisk.values()) {
      for (const { uri, diagnostic } of project.faults()) entryOf(byUri, uri, () => []).push(diagnostic);
    }
    return byUri;
  }

  /** A file that no project lists is one by itself. */
  private projectOf(open: OpenFile): Project {
    const { home, path, file } = open;
    if (!home?.lists(path!)) return entryOf(this.known, open, () => new Project({ files: [file] }));
    return entryOf(this.known, home, () => {
      const members = [...this.open.values()].filter((other) => other.path !== undefined && home.lists(other.path));
      return home.withEdits(new Map(members.map((member) => [identityOf(member.path!), member.file])));
    });
  }

  private mayRun(path: string): boolean {
    if (!this.trustsCode && !this.hasWarned) {
      this.hasWarned = true;
      this.editor.warn(
        `bridgewire has not run ${path}, so it does not know the tools or the schema in this project's JavaScript. ` +
          "If you trust the project, turn on the option trustProjectCode.",
      );
    }
    return this.trustsCode;
  }

  private changed(): void {
    this.known.clear();
    this.editor.onChange();
  }
}

function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The nearest folder above `path` that has a `bridgewire.json`. */
function projectFolderOf(path: string | undefined): string | undefined {
  if (path === undefined || dirname(path) === path) return undefined;
  return existsSync(join(dirname(path), PROJECT_FILE)) ? dirname(path) : projectFolderOf(dirname(path));
}
