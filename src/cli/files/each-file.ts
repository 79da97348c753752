import { describeFailure } from "../faults.js";
import { findBridgeFiles } from "../inputs/document.js";
import { CommandFailure, Status } from "../status.js";
import { say } from "../terminal.js";
import { readTextFile, type TextFile } from "./text-file.js";

/** Handles each .bridge file by itself: one that fails is reported, and doesn't stop the others. */
export function forEachBridgeFile(paths: string[], handle: (file: TextFile, fileCount: number) => Status): Status {
  const files = findBridgeFiles(paths);
  const statuses = files.map((path) => {
    try {
      return handle(readTextFile(path), files.length);
    } catch (error) {
      say(describeFailure(error));
      return error instanceof CommandFailure ? error.status : Status.findings;
    }
  });
  return statuses.reduce((worst, status) => (status > worst ? status : worst), Status.ok);
}
