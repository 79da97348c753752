export const Status = { ok: 0, findings: 1, misuse: 2 } as const;
export type Status = (typeof Status)[keyof typeof Status];

/** Ends the command with a message: the work could not be done. */
export class CommandFailure extends Error {
  readonly status: Status = Status.findings;
}

/** The command line itself is wrong, or names something that isn't there. */
export class Misuse extends CommandFailure {
  override readonly status = Status.misuse;
}

const SYSTEM_CAUSES: Partial<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "its symbolic links form a loop",
};

/** An error of the operating system, in words that can follow a colon. */
export function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return SYSTEM_CAUSES[code] ?? message;
}
