/** The settings that `httpCall` takes. The tables have the keys of its own reader, which also decides each value. */
import { UNKNOWN, type KeyPath, type WiredObject } from "../../plan/analysis/wired-object.js";
import { readCall, type BatchSettings, type HttpCallInput, type HttpSettings } from "../http/settings.js";
import type { InputDescription } from "./description.js";

export const BATCH: Record<keyof BatchSettings, InputDescription> = {
  param: { doc: "The field whose values are gathered into one request." },
  key: { doc: "The path in each row that equals the value asked for." },
  rows: { doc: "The path to the list in the reply, if that is not the reply itself." },
  many: { doc: "Gives each call a list of all its rows, not the first." },
  maxSize: { doc: "The most values in one request, 100 by default." },
};

export const HTTP: Record<keyof HttpSettings, InputDescription> = {
  query: { kind: "object", doc: "Parameters for the URL, whatever the method." },
  body: { kind: "object", doc: "The whole body of the request." },
  arrays: {
    doc: 'How a list is written in a URL or a form: "comma", "repeat" or "brackets".',
    choices: ["comma", "repeat", "brackets"],
  },
  required: { doc: "The fields without which the call gives null and sends nothing." },
  nullOn: { doc: "The statuses that give null and are no failure." },
  envelope: { doc: "Gives the status, headers and cookies beside the body, for any status." },
  timeoutMs: { doc: "The milliseconds to wait for a reply." },
  retries: { doc: "How many times a failed request may be sent again." },
  batch: { kind: "object", doc: "Sends GETs that differ in one field as one request.", members: BATCH },
};

export const INPUTS: Record<Exclude<keyof HttpCallInput, "fields" | "front">, InputDescription> = {
  baseUrl: { kind: "host", doc: "The http or https URL that the path is added to." },
  path: { kind: "path", doc: "The rest of the URL, in which the placeholders of a template are encoded." },
  method: { doc: "The HTTP method, GET by default." },
  headers: { kind: "headers", doc: "The request's headers, by name." },
  cache: { doc: 'The seconds to keep a reply for, or "auto" to follow its headers.' },
  http: { kind: "group", doc: "Further settings, kept apart so that no field clashes with them.", members: HTTP },
};

/** The setting as a run reads it, or `undefined` if the text doesn't decide it or the run would refuse it. */
export function settingOf<Key extends "method" | "cache">(
  input: WiredObject,
  key: Key,
): HttpCallInput[Key] | undefined {
  const value = input.valueAt([key]);
  return value === UNKNOWN || refusalOf({ [key]: value }) ? undefined : readCall({ [key]: value })[key];
}

/** Why a run would refuse this input, if it would. */
export function refusalOf(input: Record<string, unknown>): string | undefined {
  try {
    readCall(input);
    return undefined;
  } catch (error) {
    return (error as Error).message.replace(/^httpCall\b[^:"]*: /, "").replace(/(?<![.?])$/, ".");
  }
}

/** Whether the text names the path, and not only to make it null. */
export function isSet(input: WiredObject, path: KeyPath): boolean {
  return input.authorOf(path) !== undefined && input.valueAt(path) !== null;
}
