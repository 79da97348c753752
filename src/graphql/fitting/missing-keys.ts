/** A forgotten `rename` fails nothing: the field `homeUrl` is just null, while `home_url` lies in the data beside it. */
import type { GraphQLResolveInfo } from "graphql";
import { emitNotice } from "../../runtime/events/events.js";
import { keysOf, MOST_LOOKS_PER_PLACE, respellingOf } from "../../runtime/events/explanations.js";
import { View } from "../../runtime/output/view.js";
import { siteOfKey } from "./fit.js";
import { bridgedFieldAbove } from "./origins.js";

/** Looks at the first few objects that lack one field's key, and gives at most one notice. */
export class MissingKeyWatch {
  looksLeft = MOST_LOOKS_PER_PLACE;

  /** `source` is plain data or a view. `key` is the one that a `rename` gives, if there is one. */
  look(source: unknown, info: GraphQLResolveInfo, key = info.fieldName): void {
    // A view with fixed keys passes on no data.
    if (this.looksLeft === 0 || (source instanceof View && source.fields)) return;
    this.looksLeft--;
    const { parentType, fieldName } = info;
    const fields = parentType.getFields();
    const spare = (source instanceof View ? source.keys() : keysOf(source)).filter((other) => !(other in fields));
    const found = respellingOf(key, spare);
    const origin = found === undefined ? undefined : bridgedFieldAbove(info);
    if (!origin) return;
    const bridge = origin.wiring.bridge(origin.operation);
    const site = siteOfKey(bridge.plan, undefined);
    if (!site) return;
    this.looksLeft = 0;
    const hint =
      `The data for ${parentType.name}.${fieldName} has no key "${key}". Did you mean "${found}"? ` +
      `Then write: rename ${parentType.name} { ${fieldName} = "${found}" }`;
    const { run } = bridge.start(origin.environment, undefined, undefined, origin.path);
    // The log takes one notice for each `loc`, and one wire passes on the data of many fields.
    emitNotice({ run, site: { ...site, loc: { ...site.loc } }, describe: () => hint });
  }
}
