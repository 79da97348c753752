/** A place in a document, and the following of `$ref`s from one place to another. */
import { isRecord } from "../support/keys.js";

/** The document can't be read at all. */
export class OpenApiError extends Error {
  override readonly name = "OpenApiError";
}

/** One `$ref` leads nowhere. Only what depends on it is lost. */
export class BrokenReference extends Error {}

/**
 * Gives the parsed content of another file, whose path is relative to the main file's folder, such as
 * `schemas/pet.yaml`. It throws a `BrokenReference` for a file that is missing or may not be read.
 */
export type LoadFile = (path: string) => unknown;

/** Real documents stay below 30. An object that contains itself would go on for ever. */
const MAX_DEPTH = 200;

/** Documents are often invalid, so each accessor gives nothing for a value of the wrong kind. */
export class DocumentPart {
  constructor(
    readonly value: unknown,
    /** Empty for the main file. */
    readonly file = "",
    /** `#/paths/~1pets/get`, after the file's path if that is not the main file. */
    readonly pointer = `${file}#`,
    private readonly depth = 0,
  ) {
    if (depth > MAX_DEPTH) {
      throw new OpenApiError(`The document is nested more than ${MAX_DEPTH} deep, at ${pointer.slice(0, 100)}.`);
    }
  }

  at(key: string): DocumentPart {
    const step = key.replaceAll("~", "~0").replaceAll("/", "~1");
    return new DocumentPart(this.get(key), this.file, `${this.pointer}/${step}`, this.depth + 1);
  }

  get(key: string): unknown {
    const { value } = this;
    const has = typeof value === "object" && value !== null && Object.hasOwn(value, key);
    return has ? (value as Record<string, unknown>)[key] : undefined;
  }

  /** YAML reads `version: 1` and `name: 404` as numbers, so those count too. */
  text(key: string): string | undefined {
    const value = this.get(key);
    if (typeof value === "number") return String(value);
    return typeof value === "string" && value.trim() !== "" ? value : undefined;
  }

  flag(key: string): boolean {
    return this.get(key) === true;
  }

  texts(key: string): string[] {
    const value = this.get(key);
    return (Array.isArray(value) ? value : [value]).filter((item) => typeof item === "string");
  }

  items(key: string): DocumentPart[] {
    const value = this.get(key);
    if (!Array.isArray(value)) return [];
    const list = this.at(key);
    return value.map((_, index) => list.at(String(index)));
  }

  members(key: string): [string, DocumentPart][] {
    const value = this.get(key);
    if (!isRecord(value)) return [];
    const object = this.at(key);
    return Object.keys(value).map((name) => [name, object.at(name)]);
  }
}

export class References {
  private readonly files = new Map<string, DocumentPart>();
  private readonly ends = new Map<string, DocumentPart>();

  constructor(
    root: DocumentPart,
    private readonly load: LoadFile | undefined,
  ) {
    this.files.set("", root);
  }

  /** The first node that is not a `$ref`, starting at `start`. */
  follow(start: DocumentPart): DocumentPart {
    const passed = new Set<string>();
    let node = start;
    for (let reference = node.text("$ref"); reference !== undefined; reference = node.text("$ref")) {
      if (passed.has(node.pointer)) {
        throw new OpenApiError(`The $ref at ${node.pointer} leads back to itself, and never to a definition.`);
      }
      passed.add(node.pointer);
      node = this.ends.get(node.pointer) ?? this.find(reference, node);
    }
    for (const pointer of passed) this.ends.set(pointer, node);
    return node;
  }

  /** What `reference` names, as written in the file of `from`. That may be another `$ref`. */
  find(reference: string, from: DocumentPart): DocumentPart {
    const [, path = "", fragment = ""] = /^([^#]*)#?(.*)$/s.exec(reference)!;
    if (/^(?:[a-z][a-z\d+.-]*:|[/\\])/i.test(path)) {
      throw new BrokenReference(`its $ref ${reference} is not a relative path, and nothing is fetched`);
    }
    let node = this.fileAt(path === "" ? from.file : joined(from.file, decoded(path)), reference);
    const [anchor, ...steps] = decoded(fragment).split("/");
    for (const step of steps) node = node.at(step.replaceAll("~1", "/").replaceAll("~0", "~"));
    if (anchor !== "" || node.value === undefined) throw new BrokenReference(`its $ref ${reference} leads nowhere`);
    return node;
  }

  private fileAt(path: string, reference: string): DocumentPart {
    const known = this.files.get(path);
    if (known) return known;
    if (!this.load) throw new BrokenReference(`its $ref ${reference} is in another file`);
    const value = this.load(path);
    // Another file may refer back to the main one by its name.
    const main = this.files.get("")!;
    const node = value === main.value ? main : new DocumentPart(value, path);
    this.files.set(path, node);
    return node;
  }
}

function joined(file: string, path: string): string {
  const segments = file.split("/").slice(0, -1);
  for (const segment of path.split(/[/\\]/)) {
    if (segment === ".." && segments.length > 0 && segments.at(-1) !== "..") segments.pop();
    else if (segment !== "." && segment !== "") segments.push(segment);
  }
  return segments.join("/");
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
