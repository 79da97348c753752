import { LazyBridge } from "../../engines/closures/lazy-bridge.js";
import type { BridgeDocument, DocumentLike } from "../../language/ast.js";
import { catalogueOf, type Catalogue } from "../../plan/catalogue.js";
import { STD_VERSION, Toolbox } from "../../runtime/calls/toolbox.js";
import { checkHandleVersions } from "../../engines/versions.js";
import { std } from "../../std/index.js";
import type { BridgeOptions } from "../options.js";

/** One document with one tools map. Each bridge is planned when a request first needs it. */
export class Wiring {
  readonly document: BridgeDocument;
  readonly toolbox: Toolbox;
  readonly catalogue: Catalogue;
  private readonly bridges = new Map<string, LazyBridge>();
  readonly partialSuccess: boolean;

  constructor(document: DocumentLike, { tools = {}, partialSuccess = true }: BridgeOptions) {
    this.catalogue = catalogueOf(document);
    this.document = this.catalogue.document;
    this.toolbox = new Toolbox(tools, std, this.document.version);
    this.partialSuccess = partialSuccess;
    checkHandleVersions(document, tools, STD_VERSION);
  }

  has(operation: string): boolean {
    return this.catalogue.library.bridges.has(operation);
  }

  /** `operation` is a `Type.field` that it `has`. */
  bridge(operation: string): LazyBridge {
    let bridge = this.bridges.get(operation);
    if (!bridge) {
      bridge = new LazyBridge(this.catalogue.planOf(operation, this.toolbox), this.partialSuccess);
      this.bridges.set(operation, bridge);
    }
    return bridge;
  }
}
