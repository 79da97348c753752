import type * as ast from "../../language/ast.js";
import { isGuarded } from "../../language/tree.js";
import { isProtectedKey } from "../../support/keys.js";
import { planCall } from "./calls.js";
import { NOTHING, type Expr, type Forced, type Site } from "../plan.js";
import type { Binding, Instance, Scope } from "./scope.js";
import { planChain } from "./terms.js";

/** A `?.` guards the whole of an access, so `guarded` tells that a step further on has one. */
export function planAccess(access: ast.Access, scope: Scope, site: Site, guarded = false): Expr {
  if (access.kind !== "lookup") {
    const binding = access.kind === "call" ? scope.instanceFor(access) : scope.lookUp(access.name.binding);
    return planRead(binding, access.steps, scope, site, guarded);
  }
  const safe = guarded || isGuarded(access);
  const base = planTable(access.base, scope) ?? planAccess(access.base, scope, site, safe);
  scope.planner.document?.note(access.base, base);
  const key = planChain({ value: access.key, loc: access.loc }, scope);
  const found: Expr = { kind: "lookup", base, key, path: { keys: [], safe, site } };
  const keys = access.steps.map((step) => step.key);
  return keys.length > 0 ? { kind: "path", base: found, path: { keys, safe, site } } : found;
}

/** In `const[name]`, the handle stands for all the consts. */
function planTable(base: ast.Access, scope: Scope): Expr | undefined {
  const binding = base.kind === "reference" && base.steps.length === 0 ? scope.lookUp(base.name.binding) : undefined;
  return binding?.kind === "builtIn" && binding.declaration.source === "const" ? allConsts(scope) : undefined;
}

function allConsts({ planner }: Scope): Expr {
  const consts = [...planner.library.consts].map(([key, block]) => [key, planner.constValue(block)] as const);
  return { kind: "literal", value: Object.fromEntries(consts) };
}

export function planRead(
  binding: Binding,
  steps: readonly ast.Step[],
  scope: Scope,
  site: Site,
  guarded = false,
): Expr {
  const keys = steps.map((step) => step.key);
  const safe = guarded || steps.some((step) => step.safe);
  if (binding.kind === "instance" && binding.meaning.kind === "parent") {
    scope.planner.parentKeys.add(keys[0]);
    return { kind: "parent", path: { keys, safe, site } };
  }
  const isConst = binding.kind === "builtIn" && binding.declaration.source === "const";
  const [base, rest] = isConst
    ? planConst(binding.declaration, keys, scope, site)
    : [planBase(binding, keys, scope, site), keys];
  const needsGuard = safe && base.kind !== "literal";
  // What a slot holds has been awaited already. These three come from outside, and may be promises themselves.
  const mayBePromise = base.kind === "context" || base.kind === "input" || base.kind === "item";
  return rest.length > 0 || needsGuard || mayBePromise
    ? { kind: "path", base, path: { keys: rest, safe, site } }
    : base;
}

/** What the first name gives. `keys` lets a define evaluate no more than the path needs. */
function planBase(binding: Binding, keys: string[], scope: Scope, site: Site): Expr {
  const home = binding.scope;
  switch (binding.kind) {
    case "item":
      return { kind: "item", hops: scope.level - home.level, rows: binding.rows };
    case "index":
      return { kind: "index", hops: scope.level - home.level };
    case "alias": {
      const { declaration } = binding;
      binding.slot ??= home.addSlot("value", { name: declaration.name }, () => planChain(declaration, home));
      return scope.read(binding.slot, site, home);
    }
    case "builtIn": {
      if (binding.declaration.source === "context") return { kind: "context" };
      const { root } = scope;
      return root.define ? scope.read(root.define.argumentSlot(keys), site, root) : { kind: "input" };
    }
    case "instance":
      return planInstance(binding, keys[0], scope, site);
  }
}

function planInstance(instance: Instance, field: string | undefined, scope: Scope, site: Site): Expr {
  const { meaning, scope: home } = instance;
  if (meaning.kind === "parent") return NOTHING;
  if (meaning.kind === "tool") return scope.read((instance.slot ??= planCall(instance, meaning, home)), site, home);

  const define = scope.planner.definePlan(meaning.define);
  const frame = scope.read((instance.slot ??= define.instantiate(instance)), site, home);
  const output = define.readOutput(field, site);
  return field === undefined ? { kind: "define", frame, output } : { kind: "within", frame, value: output };
}

/** Follows the path as far as the const's own data goes, so that a run copies no more than it reads. */
function planConst(handle: ast.With, keys: string[], scope: Scope, site: Site): [base: Expr, rest: string[]] {
  const { planner } = scope;
  const [name, ...rest] = keys;
  if (name === undefined) return [handle.readsWhole ? allConsts(scope) : NOTHING, []];
  if (isProtectedKey(name)) return [{ kind: "literal", value: {} }, keys];
  const block = planner.library.consts.get(name);
  if (!block) return [{ kind: "fail", code: "WIRE_ERROR", message: `Const "${name}" not found`, site }, []];

  let value = planner.constValue(block);
  let taken = 0;
  for (const key of rest) {
    if (typeof value !== "object" || value === null || isProtectedKey(key) || !Object.hasOwn(value, key)) break;
    value = (value as Record<string, unknown>)[key];
    taken++;
  }
  return [{ kind: "literal", value }, rest.slice(taken)];
}

export function planPipe(pipe: ast.Pipe, source: Expr, scope: Scope, site: Site): Expr {
  const binding = scope.lookUp(pipe.handle.binding) as Extract<Binding, { kind: "instance" | "builtIn" }>;
  if (binding.kind === "instance" && binding.meaning.kind === "tool") {
    const path = pipe.path.map((key, step) => (pipe.indexes?.includes(step) ? Number(key) : key));
    const piped = { path: path.length > 0 ? path : ["in"], value: source, site };
    return scope.read(planCall(binding, binding.meaning, scope, piped), site);
  }
  const kind = binding.kind === "instance" ? binding.meaning.kind : binding.declaration.source;
  const message = `Pipe handle "${pipe.handle.text}" must reference a tool, got "${kind}"`;
  return { kind: "fail", code: "WIRE_ERROR", message, site };
}

export function planForces(statements: readonly ast.Statement[], scope: Scope): Forced["forces"] {
  return statements.flatMap((statement) => {
    if (statement.kind !== "force") return [];
    const binding = scope.lookUp(statement.target.binding);
    if (binding.kind === "builtIn") return [];
    const site: Site = { ...scope.site(statement.loc), isForce: true };
    return { value: planBase(binding, [], scope, site), critical: statement.critical };
  });
}
