import { walk } from "../../language/tree.js";
import { planEntries } from "./objects.js";
import type { Entry, Expr, Site, ToolName } from "../plan.js";
import type { Instance, InputLayer, Scope } from "./scope.js";

/** The wires to a handle, layer by layer, as entries to evaluate in `scope` for one call or instance. */
export function planLayers(instance: Instance, scope: Scope, site: Site, tool?: ToolName): Entry[][] {
  const name = instance.declaration.handle;
  return instance.layers.map((layer) => {
    const { entries, privateLayout } = (layer.planned ??= planLayer(layer, name, tool));
    const hops = scope.level - layer.scope.level;
    if (privateLayout) {
      const frame = scope.read(scope.addSlot("frame", { name, layout: privateLayout, parentHops: hops }), site);
      return relocate(entries, (value) => ({ kind: "within", frame, value }));
    }
    return hops === 0 ? entries : relocate(entries, (value) => ({ kind: "outer", hops, value }));
  });
}

/** The entries with their values evaluated in another frame. */
export function relocate(entries: Entry[], move: (value: Expr) => Expr): Entry[] {
  return entries.map((entry) => (entry.value.kind === "literal" ? entry : { ...entry, value: move(entry.value) }));
}

/** Each call evaluates the wires again, so pipes and mappings in them keep their slots in a frame per call. */
function planLayer(
  { scope, statements }: InputLayer,
  name: string,
  tool?: ToolName,
): NonNullable<InputLayer["planned"]> {
  const kinds = new Set<string>();
  walk(statements, (node) => kinds.add(node.kind));
  if (!kinds.has("pipe") && !kinds.has("mapping")) return { entries: planEntries(statements, scope, "input", tool) };
  const own = scope.inner(name, false);
  return { entries: planEntries(statements, own, "input", tool), privateLayout: own.layout };
}
