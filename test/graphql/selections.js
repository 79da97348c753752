/** A schema that fits a result, with a random query on it. */
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const isName = (key) => /^(?!__)[_a-z]\w*$/i.test(key);

/**
 * Gives `{ types, type, selection, requestedFields, steps, coordinates }` for a field whose value is `data`. Errors
 * in it count as gaps. `steps` holds the paths of the selected objects, and `coordinates` a `[type, field]` for each field.
 */
export function randomSelection(random, data) {
  const types = [];
  const steps = [];
  const coordinates = [];
  const describe = (found, path) => {
    const values = found.filter((value) => value !== null && value !== undefined && !(value instanceof Error));
    if (values.length > 0 && values.every(Array.isArray) && random.chance(0.95)) {
      const item = describe(values.flat(), path);
      return { ...item, type: `[${item.type}]` };
    }
    const keys = values.every(isRecord) ? [...new Set(values.flatMap(Object.keys))].filter(isName) : [];
    if (keys.length === 0 || random.chance(0.1)) return { type: "JSON", selection: "", paths: [path.join(".") || "*"] };

    steps.push(path);
    const chosen = keys.filter(() => random.chance(0.6));
    const fields = (chosen.length > 0 ? chosen : [random.pick(keys)]).map((key) => {
      const members = values.filter((value) => Object.hasOwn(value, key)).map((value) => value[key]);
      return { key, ...describe(members, [...path, key]) };
    });
    const type = `T${types.length}`;
    types.push(`type ${type} { ${fields.map((field) => `${field.key}: ${field.type}`).join(", ")} }`);
    coordinates.push(...fields.map(({ key }) => [type, key]));
    const selection = `{ ${fields.map((field) => `${field.key} ${field.selection}`).join(" ")} }`;
    return { type, selection, paths: fields.flatMap(({ paths }) => paths) };
  };
  const { type, selection, paths } = describe([data], []);
  return { types: ["scalar JSON", ...types].join("\n"), type, selection, requestedFields: paths, steps, coordinates };
}
