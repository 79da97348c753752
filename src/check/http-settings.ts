import type { ToolBlock } from "../language/ast.js";
import { entryOf } from "../support/collections.js";
import { isRecord } from "../support/keys.js";
import type { Handle, Wiring } from "./wiring.js";
import { constantOf, writesOf, type Write } from "./writes.js";

/** What a handle's tool blocks and wires say about an HTTP request. */
export interface HttpSettings {
  hasBaseUrl?: boolean;
  /** Its method is wired, and not to the constant GET or HEAD. */
  mayWrite?: boolean;
  /** `http.batch` is wired, or `http` is wired to data that may hold it. */
  mayBatch?: boolean;
}

/** Reads each tool block and each handle once, however often they are used. */
export function httpSettingsReader(wiring: Wiring): (handle: Handle) => HttpSettings {
  const ofBlocks = new Map<ToolBlock, HttpSettings>();
  const ofHandles = new Map<Handle, HttpSettings>();
  const ofBlock = (block: ToolBlock): HttpSettings =>
    entryOf(ofBlocks, block, () => settingsIn(writesOf(wiring.resultOf(block))));
  return (handle) =>
    entryOf(ofHandles, handle, () => {
      const blocks = handle.meaning?.kind === "tool" ? handle.meaning.blocks : [];
      const layers = [...blocks.map(ofBlock), settingsIn(writesOf(handle.writings))];
      return layers.reduce((earlier, later) => ({ ...earlier, ...later }));
    });
}

function settingsIn(writes: Write[]): HttpSettings {
  const settings: HttpSettings = {};
  for (const { path, statement } of writes) {
    const [key, subkey] = path;
    const constant = constantOf(statement.value);
    if (key === "baseUrl") settings.hasBaseUrl = true;
    if (key === "method") settings.mayWrite = typeof constant !== "string" || !/^(?:GET|HEAD)$/i.test(constant);
    if (key !== "http") continue;
    const mayHoldBatch = constant === undefined || (isRecord(constant) && "batch" in constant);
    if (subkey === "batch" || (subkey === undefined && mayHoldBatch)) settings.mayBatch = true;
  }
  return settings;
}
