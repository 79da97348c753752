/** The wiring that belongs to types and not to operations: `rename`s, maps, and the type of a union's value. */
import { inStyle } from "../../fields/styles.js";
import type { NameStyle } from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";
import type { TypeDraft, MemberDraft } from "./drafts.js";
import { camelCase, Namespace } from "./names.js";
import { enclosed, keyText, literal, wrapped } from "./wiring-text.js";

type Style = NameStyle | undefined;

const STYLES: Style[] = [undefined, "snake_case", "PascalCase", "kebab-case", "camelCase"];

/** `mayUseStar` is false where other APIs share the gateway, since `rename *` would cover their types too. */
export function renamesOf(drafts: readonly TypeDraft[], mayUseStar: boolean): string[] {
  const renamed = drafts.filter(({ kind }) => kind !== "union").sort((a, b) => (a.name < b.name ? -1 : 1));
  const covered = renamed.filter(({ kind }) => kind !== "enum");
  const star = mayUseStar
    ? leastBy(STYLES, (style) => covered.reduce((sum, draft) => sum + exceptions(draft, style).length, 0))
    : undefined;

  const groups = new Map<string, { style: Style; pairs: string[]; names: string[] }>();
  for (const draft of [...covered, ...renamed.filter(({ kind }) => kind === "enum")]) {
    const inherited = draft.kind === "enum" ? undefined : star;
    const own = leastBy([inherited, ...STYLES.slice(1)], (style) => exceptions(draft, style).length);
    const pairs = exceptions(draft, own).map(
      ({ name, key }) => `${name} = ${typeof key === "string" ? keyText(key) : literal(key!)}`,
    );
    const style = own === inherited ? undefined : own;
    if (!style && pairs.length === 0) continue;
    const identity = JSON.stringify([draft.kind === "enum", style, pairs]);
    entryOf(groups, identity, () => ({ style, pairs, names: [] })).names.push(draft.name);
  }
  const blocks = [...groups.values()]
    .sort((a, b) => Math.sign(a.pairs.length) - Math.sign(b.pairs.length))
    .map(({ style, pairs, names }) => {
      const start = `rename ${wrapped(names, "  ")}${style ? ` as ${style}` : ""}`;
      return pairs.length > 0 ? enclosed(`${start} {`, pairs, "}") : start;
    });
  return star ? [`rename * as ${star}`, ...blocks] : blocks;
}

/** The members that `style` doesn't spell as the upstream does. */
function exceptions({ members }: TypeDraft, style: Style): MemberDraft[] {
  return members.filter(({ name, key }) => key !== undefined && key !== (style ? inStyle(name, style) : name));
}

/** The first of those that cost least. */
function leastBy(styles: Style[], cost: (style: Style) => number): Style {
  const costs = styles.map(cost);
  return styles[costs.indexOf(Math.min(...costs))];
}

export function typeBridgesOf(drafts: readonly TypeDraft[]): string[] {
  const consts = new Namespace();
  return drafts
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap(({ name, members, variants }) => {
      if (!variants)
        return members.flatMap((field) => (field.wiring ? [`bridge ${name}.${field.name} <- ${field.wiring}`] : []));
      const table = consts.claim(camelCase(`${name} types`));
      const rows = [...variants.byValue].map(([value, type]) => `${literal(value)}: "${type.name}"`);
      const otherwise = variants.other ? ` ?? "${variants.other.name}"` : "";
      return [
        enclosed(`const ${table} = {`, rows, "}").replace(/"\n {2}/g, '",\n  '),
        `bridge ${name}.__typename <- const.${table}[parent.${keyText(variants.key)}]${otherwise}`,
      ];
    });
}
