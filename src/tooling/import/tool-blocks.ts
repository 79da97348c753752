/** The tool blocks: one for each combination of a server and credentials that an operation needs. */
import type { Api, Operation, Parameter, SecurityScheme } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { isProtectedKey } from "../../support/keys.js";
import { camelCase, constantCase, countsOf, Namespace } from "./names.js";
import { pathsIn } from "./paging.js";
import type { Readings } from "./readings.js";
import { isHeaderName, isJson } from "./requests.js";
import { keyText, literal, objectText, type WrittenMember } from "./wiring-text.js";

export interface ImportedToolBlock {
  name: string;
  /** What it adds to the block that all share. */
  entries: WrittenMember[];
  provides: (parameter: Parameter) => boolean;
}

export interface Variable {
  name: string;
  purpose: string;
  isRequired?: boolean;
}

/** What one operation needs of its tool block. */
interface Need {
  server: string | undefined;
  schemes: string[];
}

/** For operations that list this header as a parameter, in place of a security scheme. */
const AUTHORIZATION: SecurityScheme = {
  kind: "apiKey",
  name: "Authorization",
  in: "header",
  pointer: "",
  description: undefined,
};
const ERROR_MESSAGE = /^(?:error\.)?(?:message|detail|error_?message|error_description|msg|error)$/i;

export class ToolBlocks {
  readonly variables = new Map<string, Variable>();
  /** The most common value of `paging`, which the shared block holds. */
  private paging: WrittenMember[] = [];
  private readonly blocks = new Map<string, ImportedToolBlock>();
  private readonly byOperation = new Map<Operation, ImportedToolBlock>();
  private readonly schemes: Map<string, SecurityScheme>;
  private readonly server: string | undefined;
  private readonly baseUrl: string;
  private readonly errors: string | undefined;
  private readonly scopes = new Map<string, Set<string>>();
  private readonly variableNames = new Namespace([
    "URL",
    "TOKEN",
    "USER",
    "PASSWORD",
    "CLIENT_ID",
    "CLIENT_SECRET",
    "TOKEN_URL",
    "SCOPE",
  ]);
  private readonly ownVariables = new Map<string, string>();

  constructor(
    private readonly api: Api,
    operations: readonly Operation[],
    private readonly name: string,
    readings: Readings,
  ) {
    this.schemes = new Map([["", AUTHORIZATION], ...api.securitySchemes]);
    this.server = mostCommon(operations.map(({ server }) => server ?? api.server));
    this.baseUrl = this.mainUrl();
    this.errors = errorsOf(operations, readings);
    // A document that declares schemes and never uses one has forgotten to.
    const saysNothing = api.operations.every(({ security }) => security.length === 0);
    const needs = operations.map((operation) => this.needOf(operation, saysNothing));
    const made = needs.map((need) => this.blockOf(need));
    // Different schemes may come to the same wiring, as a bearer token and OAuth do.
    const identities = made.map(({ entries }) => JSON.stringify(entries));
    const usual = mostCommon(identities)!;
    this.blocks.set(usual, { ...made[identities.indexOf(usual)]!, name });
    const names = new Namespace([name]);
    for (const [at, operation] of operations.entries()) {
      const [block, { server }] = [made[at]!, needs[at]!];
      const named = (): ImportedToolBlock => {
        const place = server === this.server ? [] : [serverLabel(server)];
        const labels = [...place, `${place.join("")} ${this.credentialsLabel(block)}`];
        return { ...block, name: names.claim(...labels.map((label) => camelCase(`${name} ${label}`))) };
      };
      this.byOperation.set(operation, entryOf(this.blocks, identities[at]!, named));
    }
  }

  for(operation: Operation): ImportedToolBlock {
    return this.byOperation.get(operation)!;
  }

  shareCommonPaging(settings: WrittenMember[][]): void {
    const usual = mostCommon(settings.map(objectText));
    this.paging = settings.find((setting) => objectText(setting) === usual) ?? [];
  }

  /** What a call has to add to the shared `paging`, to have `setting`. */
  pagingEntries(setting: WrittenMember[]): WrittenMember[] {
    const [shared, own] = [new Map(this.paging), new Map(setting)];
    if (this.paging.some(([key]) => !own.has(key))) return [["paging", objectText(setting)]];
    return setting.filter(([key, value]) => shared.get(key) !== value).map(([key, value]) => [`paging.${key}`, value]);
  }

  get names(): string[] {
    return [...this.blocks.values()].map(({ name }) => name);
  }

  texts(): string[] {
    const shared: WrittenMember[] = [
      ["baseUrl", this.baseUrl],
      ["headers.accept", '"application/json"'],
    ];
    if (this.errors) shared.push(["errors", this.errors]);
    if (this.paging.length > 0) shared.push(["paging", objectText(this.paging)]);
    const textOf = (name: string, from: string, entries: WrittenMember[]): string =>
      `tool ${name} from ${from} {\n${entries.map(([key, value]) => `  .${key} <- ${value}\n`).join("")}}`;
    const blocks = [...this.blocks.values()];
    // A block can't take back a credential that it inherits, so the shared block has only what all of them have.
    const isInAll = ([key, value]: WrittenMember): boolean =>
      blocks.every(({ entries }) => entries.some((entry) => entry[0] === key && entry[1] === value));
    const common = blocks[0]!.entries.filter(isInAll);
    const own = ({ entries }: ImportedToolBlock): WrittenMember[] =>
      entries.filter(([key]) => !common.some((entry) => entry[0] === key));
    const base =
      blocks.find((block) => own(block).length === 0)?.name ??
      new Namespace(this.names).claim(`${this.name}Base`, `${this.name}Shared`);
    const others = blocks.filter(({ name }) => name !== base);
    return [
      textOf(base, "std.rest", [...shared, ...common]),
      ...others.map((block) =>
        own(block).length > 0 ? textOf(block.name, base, own(block)) : `tool ${block.name} from ${base}`,
      ),
    ];
  }

  private needOf({ server, security, parameters }: Operation, usesAll: boolean): Need {
    for (const [name, scopes] of security.flatMap((need) => [...need])) {
      for (const scope of scopes) entryOf(this.scopes, name, () => new Set()).add(scope);
    }
    const named = new Set(usesAll ? this.api.securitySchemes.keys() : security.flatMap((need) => [...need.keys()]));
    const schemes = [...this.api.securitySchemes].filter(([name, scheme]) => named.has(name) && canBeSent(scheme));
    const isParameter = parameters.some(
      (parameter) => sets(AUTHORIZATION, parameter) && !schemes.some(([, scheme]) => sets(scheme, parameter)),
    );
    return {
      server: server ?? this.api.server,
      schemes: [...schemes.map(([name]) => name), ...(isParameter ? [""] : [])],
    };
  }

  /** Such as `with token or key`, after the variables that the block reads. */
  private credentialsLabel({ entries }: Omit<ImportedToolBlock, "name">): string {
    const sources = entries.flatMap(([key, value]) =>
      key === "baseUrl" ? [] : (value.match(/(?<=context\.env\.)\w+/g) ?? []),
    );
    const suffixes = [...new Set(sources)]
      .filter((source) => this.variables.has(source))
      .map((source) => source.slice(constantCase(this.name).length + 1));
    const kinds = suffixes.filter((suffix) => !/^(?:PASSWORD|CLIENT_SECRET|TOKEN_URL|SCOPE)$/.test(suffix));
    return kinds.length > 0 ? `with ${kinds.join(" or ")}` : "public";
  }

  private blockOf({ server, schemes: schemeNames }: Need): Omit<ImportedToolBlock, "name"> {
    const schemes = schemeNames.map((scheme) => this.schemes.get(scheme)!);
    const sources = new Map<string, string[]>();
    const add = (key: string, source: string): unknown => entryOf(sources, key, () => []).push(source);
    if (server !== this.server) add("baseUrl", this.otherUrl(server));
    for (const [at, scheme] of schemes.entries()) {
      if (scheme.kind === "apiKey") add(targetOf(scheme), this.keyVariable(schemeNames[at]!, scheme));
      else if (scheme.kind === "http" && !["basic", "bearer"].includes(scheme.scheme))
        add("headers.authorization", this.keyVariable("", AUTHORIZATION));
    }
    const auth = this.authOf(schemeNames);
    if (auth !== undefined) add("auth", auth);
    const entries = [...sources].map(([key, all]): WrittenMember => [key, [...new Set(all)].join(" ?? ")]);
    return { entries, provides: (parameter) => schemes.some((scheme) => sets(scheme, parameter)) };
  }

  /** `auth` takes one kind of credential, so where several will do, the variables that are set choose. */
  private authOf(names: string[]): string | undefined {
    const schemes = names.map((name) => ({ name, ...this.schemes.get(name)! }));
    const choices: [isSet: string, auth: string][] = [];
    const client = schemes.find((scheme) => scheme.kind === "oauth" && scheme.tokenUrl !== undefined);
    if (client?.kind === "oauth") {
      const url = absolute(client.tokenUrl, this.server);
      const clientId = this.variable("CLIENT_ID", "The OAuth client's id, for which a token is fetched");
      const scopes = [...(this.scopes.get(client.name) ?? [])].join(" ");
      const entries: WrittenMember[] = [
        ["clientId", clientId],
        ["clientSecret", this.variable("CLIENT_SECRET", "That client's secret")],
        [
          "tokenUrl",
          this.variable("TOKEN_URL", `Where the token is fetched${url ? ` (default ${url})` : ""}`) +
            (url ? ` ?? ${literal(url)}` : ""),
        ],
        [
          "scope",
          this.variable("SCOPE", "The scopes to ask for, with spaces between them") +
            (scopes && ` ?? ${literal(scopes)}`),
        ],
      ];
      choices.push([clientId, `{\n${entries.map((entry) => entry.join(": ")).join("\n")}\n}`]);
    }
    if (schemes.some((scheme) => scheme.kind === "http" && scheme.scheme === "basic")) {
      const user = this.variable("USER", "The user name, for basic authentication");
      choices.push([
        user,
        objectText([
          ["user", user],
          ["password", this.variable("PASSWORD", "That user's password")],
        ]),
      ]);
    }
    if (schemes.some((scheme) => scheme.kind === "oauth" || (scheme.kind === "http" && scheme.scheme === "bearer"))) {
      const token = this.variable("TOKEN", "A bearer token");
      choices.push([token, objectText([["bearer", token]])]);
    }
    return choices.reduceRight<string | undefined>(
      (rest, [isSet, auth]) =>
        rest === undefined ? auth : `${isSet} ? ${auth} : ${rest.includes(" ? ") ? `(${rest})` : rest}`,
      undefined,
    );
  }

  private keyVariable(schemeName: string, scheme: SecurityScheme): string {
    const { name = "", in: place = "" } = scheme.kind === "apiKey" ? scheme : {};
    const isOnlyKey = [...this.api.securitySchemes.values()].filter(({ kind }) => kind === "apiKey").length === 1;
    const usual =
      schemeName === "" ? "AUTHORIZATION" : isOnlyKey ? "KEY" : constantCase(schemeName).replace(/^(?:API)?_/, "");
    const suffix = entryOf(this.ownVariables, `scheme ${schemeName}`, () =>
      this.variableNames.claim(usual, `${usual}_KEY`),
    );
    return this.variable(suffix, `Sent as the ${place === "query" ? "query parameter" : place} ${name}`);
  }

  private mainUrl(): string {
    const url = absolute(this.server);
    if (url) return `${this.variable("URL", `The base URL (default ${url})`)} ?? ${literal(url)}`;
    const ending = this.server?.startsWith("/") && this.server !== "/" ? `, which should end in ${this.server}` : "";
    const source = this.variable("URL", `The base URL${ending}. The document names no host`, true);
    return `${source} ?? throw ${literal(`Set ${constantCase(this.name)}_URL to the base URL of the API.`)}`;
  }

  /** The main variable outranks the document here too, so that setting it keeps every request off the real servers. */
  private otherUrl(server: string | undefined): string {
    const url = absolute(server);
    const suffix = entryOf(this.ownVariables, `server ${server ?? ""}`, () =>
      this.variableNames.claim(`${constantCase(serverLabel(server))}_URL`),
    );
    const main = `${constantCase(this.name)}_URL`;
    const own = this.variable(
      suffix,
      `The base URL of the operations on ${server ?? "another server"} (default ${main}, if that is set)`,
    );
    return `${own} ?? ${url ? `context.env.${main} ?? ${literal(url)}` : this.baseUrl}`;
  }

  /** Every variable is made here, so each has the prefix, whatever the document says. */
  private variable(suffix: string, purpose: string, isRequired = false): string {
    const name = `${constantCase(this.name)}_${suffix}`;
    entryOf(this.variables, name, () => ({ name, purpose, isRequired }));
    return `context.env.${name}`;
  }
}

function canBeSent(scheme: SecurityScheme): boolean {
  if (scheme.kind !== "apiKey") return scheme.kind !== "other";
  return scheme.in === "query" ? !isProtectedKey(scheme.name) : isHeaderName(scheme.name);
}

function targetOf({ name, in: place }: { name: string; in: string }): string {
  if (place === "query") return `query.${keyText(name)}`;
  return place === "cookie" ? `cookies.${keyText(name)}` : `headers.${keyText(name.toLowerCase())}`;
}

function sets(scheme: SecurityScheme, parameter: Parameter): boolean {
  return (
    parameter.in !== "path" &&
    targetOf(parameter) === (scheme.kind === "apiKey" ? targetOf(scheme) : "headers.authorization")
  );
}

/** `undefined` unless it is a whole http URL with no variable left in it. */
function absolute(url: string | undefined, base?: string): string | undefined {
  const whole = url?.startsWith("//") ? `https:${url}` : url;
  const from = base === undefined ? undefined : absolute(base);
  if (whole === undefined || /[{}]/.test(whole) || !URL.canParse(whole, from)) return undefined;
  const { protocol, username, href } = new URL(whole, from);
  return /^https?:$/.test(protocol) && username === "" ? (from ? href : href.replace(/\/$/, "")) : undefined;
}

function serverLabel(server: string | undefined): string {
  const words = server?.replace(/^\w*:?\/\//, "").split(/[./:]/) ?? [];
  return words.find((word) => /^[a-z]/i.test(word) && !/^(?:api|www)$/.test(word)) ?? "other";
}

/** The first of those that appear most often. */
function mostCommon<Item>(items: readonly Item[]): Item | undefined {
  return [...countsOf(items)].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** Where the document's most common body of a 4xx has its message and its code. */
function errorsOf(operations: readonly Operation[], readings: Readings): string | undefined {
  const failures = operations.flatMap(({ replies }) => replies.filter(({ status }) => /^4|^default$/.test(status)));
  const schema = mostCommon(
    failures.flatMap(({ contents }) => contents.find(({ mediaType }) => isJson(mediaType))?.schema?.core ?? []),
  );
  const paths = (schema ? pathsIn(schema, readings) : [])
    .filter(([, { shape }]) => shape.kind === "scalar")
    .map(([path]) => path);
  const messages = paths.filter((path) => ERROR_MESSAGE.test(path));
  const message = messages.find((path) => /message/i.test(path)) ?? messages[0];
  if (message === undefined) return undefined;
  const code = paths.find((path) => path.toLowerCase() === message.replace(/[^.]+$/, "code").toLowerCase());
  return objectText([
    ["message", literal(message)],
    ...(code === undefined ? [] : [["code", literal(code)] as WrittenMember]),
  ]);
}
