import * as fs from "node:fs";
import { join } from "node:path";
import { causeOf, CommandFailure } from "../status.js";

/** Writes all of `files` into `folder`, which is made if need be. After a failure, everything is as it was. */
export function writeAllOrNone(folder: string, files: ReadonlyMap<string, string>): void {
  const undo: (() => void)[] = [];
  const remove = (path: string): void => fs.rmSync(path, { recursive: true, force: true });
  const move = (from: string, to: string): void => {
    fs.renameSync(from, to);
    undo.push(() => fs.renameSync(to, from));
  };
  let place = folder;
  try {
    const made = fs.mkdirSync(folder, { recursive: true });
    if (made !== undefined) undo.push(() => remove(made));
    const staging = fs.mkdtempSync(join(folder, ".import-"));
    undo.push(() => remove(staging));
    for (const [name, text] of files) fs.writeFileSync(join(staging, name), text);
    for (const name of files.keys()) {
      place = join(folder, name);
      const old = fs.lstatSync(place, { throwIfNoEntry: false });
      if (old?.isDirectory()) throw new Error("it is a folder");
      if (old) move(place, join(staging, `${name}.old`));
      move(join(staging, name), place);
    }
    remove(staging);
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw new CommandFailure(`Cannot write ${place}: ${causeOf(error)}.`);
  }
}
