/** What an editor says of each built-in tool. A tool that has a description has its settings there. */
import type { InputDescription } from "./description.js";

export interface Summary {
  doc: string;
  inputs: Record<string, InputDescription>;
}

const summary = (doc: string, inputs: Record<string, string> = {}): Summary => ({
  doc,
  inputs: Object.fromEntries(Object.entries(inputs).map(([key, about]) => [key, { doc: about }])),
});

const TEXT = { in: "The text." };
const LIST = { in: "The list." };
const VALUE = { in: "The value." };
const TABLE = { in: "A value, or a list of them.", table: "An object.", default: "The result for what is not found." };
const UNIT = { unit: '"ms", which is the default, or "s".' };

const FIND = summary("The first object in the list that has the values of all the other keys.", LIST);
const FIRST = summary("The first element.", { ...LIST, strict: "Fails unless the list has exactly one element." });
const TO_ARRAY = summary("The value if it is a list, or else a list of that one value.", VALUE);
const UPPER = summary("The text in upper case.", TEXT);
const LOWER = summary("The text in lower case.", TEXT);

/** By the name after `std.`. */
export const SUMMARIES: Readonly<Record<string, Summary>> = {
  rest: summary("Sends an HTTP request, and gives the reply. The key that holds the path names the method."),
  httpCall: summary(
    "Sends an HTTP request, and gives the reply. Keys that are no settings go into the query or the body.",
  ),
  audit: summary("Logs its input, and gives it back. Use it with force.", {
    level: 'The log level, "info" by default.',
  }),
  "header.links": summary("The links of a Link header by relation, each with its url and its query.", TEXT),
  "str.toUpperCase": UPPER,
  "str.toLowerCase": LOWER,
  "str.trim": summary("The text without white space at its ends.", TEXT),
  "str.length": summary("The length of the text.", TEXT),
  "str.split": summary("The parts of the text, as a list.", { ...TEXT, separator: "What stands between two parts." }),
  "str.replace": summary("The text with every match replaced.", { ...TEXT, find: "Plain text.", by: "Plain text." }),
  "arr.filter": summary("The objects in the list that have the values of all the other keys.", LIST),
  "arr.find": FIND,
  "arr.first": FIRST,
  "arr.toArray": TO_ARRAY,
  "arr.last": summary("The last element.", LIST),
  "arr.slice": summary("A part of the list.", { ...LIST, start: "The first index.", end: "The index after the last." }),
  "arr.flatten": summary("The elements of the inner lists, as one list.", LIST),
  "arr.join": summary("The elements as one text.", {
    ...LIST,
    separator: "What stands between two, a comma by default.",
  }),
  "arr.sort": summary("The list in order, with nullish values last.", {
    ...LIST,
    by: "The dotted path in each element to sort by.",
    descending: "Puts the greatest first.",
  }),
  "obj.entries": summary("The object as a list of { key, value }.", { in: "The object." }),
  "obj.fromEntries": summary("A list of { key, value } as an object.", LIST),
  "table.lookup": summary("The value that the table has for a key.", TABLE),
  "table.reverseLookup": summary("The first key of the table that has a value.", TABLE),
  "num.round": summary("The number, rounded.", { in: "The number.", digits: "How many decimals, 0 by default." }),
  "json.parse": summary("The value that a JSON text spells.", TEXT),
  "json.stringify": summary("The value as JSON text.", VALUE),
  "base64.encode": summary("The text as base64.", TEXT),
  "base64.decode": summary("The text that base64 spells, in its usual or its URL-safe form.", TEXT),
  "xml.escape": summary("The text with the signs that XML reserves as entities.", TEXT),
  "date.toIso": summary("A time since 1970 as ISO 8601 text.", { in: "The count.", ...UNIT }),
  "date.toEpoch": summary("ISO 8601 text as a time since 1970.", { ...TEXT, ...UNIT }),
  "file.fromBase64": summary("A file for a multipart body.", {
    in: "The content.",
    name: "The file's name.",
    type: "Its media type.",
  }),
  "relay.toGlobalId": summary("A Relay global id.", { type: "The name of the type.", id: "The id within that type." }),
  "relay.fromGlobalId": summary("The type and the id in a Relay global id.", TEXT),
  "relay.connection": summary("One page of the list, as a Relay connection.", {
    ...LIST,
    first: "How many edges to take from the start.",
    after: "The cursor that the page follows.",
    last: "How many edges to take from the end.",
    before: "The cursor that the page ends before.",
  }),
  upperCase: UPPER,
  lowerCase: LOWER,
  findObject: FIND,
  pickFirst: FIRST,
  toArray: TO_ARRAY,
};
