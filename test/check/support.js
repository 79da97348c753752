import { checkBridge, parseBridge } from "bridgewire";
import { buildSchema } from "graphql";

/** A tool that the check must never call. */
export function tool(bridge) {
  return Object.assign(() => Promise.reject(new Error("The check called a tool")), { bridge });
}

/** `resolvers` lists the `Type.field`s that have a hand-written one. */
export function schemaOf(sdl, resolvers = []) {
  const schema = buildSchema(sdl);
  for (const coordinate of resolvers) {
    const [type, field] = coordinate.split(".");
    schema.getType(type).getFields()[field].resolve = () => null;
  }
  return schema;
}

export function check(blocks, { sdl, resolvers, schema = sdl && schemaOf(sdl, resolvers), tools } = {}) {
  return checkBridge(parseBridge(`version 1.5\n${blocks}`), { schema, tools });
}

/** Each finding as `code: the text under its carets`, less those about what is unused. */
export function marks(blocks, options) {
  return allMarks(blocks, options).filter((mark) => !mark.startsWith("unused-"));
}

export function allMarks(blocks, options) {
  return check(blocks, options).map(({ code, excerpt }) => {
    const [line, carets] = excerpt.split("\n");
    return `${code}: ${line.slice(carets.indexOf("^"), carets.length)}`;
  });
}

export function messages(blocks, options) {
  return check(blocks, options)
    .filter(({ code }) => !code.startsWith("unused-"))
    .map(({ message }) => message);
}

/** A bridge with the usual handles. */
export function body(statements, operation = "Query.q") {
  return `bridge ${operation} {\nwith api  with input as i  with const as c  with output as o\n${statements}\n}\n`;
}
