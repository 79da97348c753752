/** Runs one conformance case, and throws if it doesn't hold. The format is in fixtures/conformance/README.md. */
import { isDeepStrictEqual } from "node:util";
import * as bridgewire from "bridgewire";
import * as graphql from "graphql";

const plain = (value) => (value === undefined ? null : JSON.parse(JSON.stringify(value)));
const show = (value) => JSON.stringify(value);
const sleep = (ms) => new Promise((done) => setTimeout(done, ms));

function withoutControls(value) {
  if (Array.isArray(value)) return value.map(withoutControls);
  if (value === null || typeof value !== "object") return value;
  const kept = Object.entries(value).filter(([key]) => !key.startsWith("_"));
  return Object.fromEntries(kept.map(([key, item]) => [key, withoutControls(item)]));
}

function stubTool(spec, calls) {
  const answer = (input) => {
    if (spec.throws ?? input?._error) throw new Error(String(spec.throws ?? input._error));
    return "returns" in spec ? structuredClone(spec.returns) : withoutControls(input);
  };
  const later = async (input) => {
    const delay = input?._delay ?? spec.delay;
    if (delay) await sleep(delay);
    return answer(input);
  };
  const many = (inputs) => Promise.all(inputs.map((input) => later(input).catch((error) => error)));
  const run = spec.batch ? many : spec.sync ? answer : later;
  const tool = (input) => (calls.push(plain(input)), run(input));
  const { sync, batch, cost } = spec;
  tool.bridge = plain({ sync, batch, cost });
  return tool;
}

export function stubTools(specs) {
  const tools = {};
  const calls = {};
  for (const [name, spec] of Object.entries(specs)) {
    const path = name.includes("@") ? [name] : name.split(".");
    const holder = path.slice(0, -1).reduce((at, key) => (at[key] ??= {}), tools);
    holder[path.at(-1)] = stubTool(spec ?? {}, (calls[name] = []));
  }
  return { tools, calls };
}

function sameItems(seen, wanted) {
  const rest = [...seen];
  return (
    seen.length === wanted.length &&
    wanted.every((item) => {
      const at = rest.findIndex((other) => isDeepStrictEqual(other, item));
      return at >= 0 && rest.splice(at, 1);
    })
  );
}

function checkCalls(wanted, calls) {
  if (!wanted) return;
  for (const [name, seen] of Object.entries(calls)) {
    const want = wanted[name] ?? 0;
    const holds = typeof want === "number" ? seen.length === want : sameItems(seen, want);
    if (!holds) throw new Error(`calls of ${name}: wanted ${show(want)}, got ${show(seen)}`);
  }
}

function checkData(wanted, data) {
  if (!isDeepStrictEqual(plain(data), wanted)) throw new Error(`wanted ${show(wanted)}, got ${show(data)}`);
}

export async function runStandalone(execute, suite, run) {
  const { tools, calls } = stubTools({ ...suite.tools, ...run.tools });
  const outcome = await execute({
    document: bridgewire.parseBridge(suite.bridge),
    operation: run.operation ?? "Query.q",
    input: structuredClone(run.input ?? {}),
    context: structuredClone({ ...suite.context, ...run.context }),
    requestedFields: run.fields,
    tools,
    ...run.options,
  }).catch((error) => ({ error }));
  const failure = outcome.error && `${outcome.error.name} ${outcome.error.message}`;
  if ("error" in run) {
    if (!failure) throw new Error(`wanted an error /${run.error}/, got ${show(outcome.data)}`);
    if (!new RegExp(run.error).test(failure)) throw new Error(`wanted /${run.error}/, got ${failure}`);
  } else if (failure) throw new Error(`failed: ${failure}`);
  else checkData(run.data, outcome.data);
  await sleep(run.settle ?? 0);
  checkCalls(run.calls, calls);
}

export async function runGraphql(suite, run, execute = graphql.execute) {
  const { tools, calls } = stubTools({ ...suite.tools, ...run.tools });
  const base = graphql.buildSchema(suite.schema);
  for (const [coordinate, value] of Object.entries(suite.resolvers ?? {})) {
    const [type, field] = coordinate.split(".");
    base.getType(type).getFields()[field].resolve = (source) =>
      "from" in value ? `${value.prefix ?? ""}${source[value.from]}` : structuredClone(value.returns);
  }
  const options = { tools, check: "off", ...run.options };
  const schema = bridgewire.bridgeTransform(base, bridgewire.parseBridge(suite.bridge), options);
  const document = graphql.parse(run.query);
  const invalid = graphql.validate(schema, document);
  const result = await (invalid.length > 0 ? () => ({ errors: invalid }) : execute)({
    schema,
    document,
    variableValues: run.variables,
    rootValue: run.rootValue,
    contextValue: structuredClone({ ...suite.context, ...run.context }),
  });
  const errors = result.errors ?? [];
  const wanted = run.errors ?? [];
  const matches = (want) => (error) =>
    (!want.path || isDeepStrictEqual(error.path, want.path)) &&
    (!want.code || error.extensions?.code === want.code) &&
    new RegExp(want.message ?? "").test(error.message);
  if (errors.length !== wanted.length || !wanted.every((want) => errors.some(matches(want)))) {
    throw new Error(`errors: wanted ${show(wanted)}, got ${show(errors)}`);
  }
  if (run.hides && show(result).includes(run.hides)) throw new Error(`the response shows "${run.hides}"`);
  checkData(run.data, result.data);
  await sleep(run.settle ?? 0);
  checkCalls(run.calls, calls);
}

export async function runRejected(execute, suite) {
  const { tools, calls } = stubTools(suite.tools ?? {});
  let error;
  try {
    await execute({ document: bridgewire.parseBridge(suite.bridge), operation: "Query.q", input: {}, tools });
  } catch (thrown) {
    error = thrown;
  }
  if (!error) throw new Error("the file was accepted");
  const { line, mentions = "" } = suite.rejects;
  if (line && !new RegExp(`(line |:)${line}\\b`, "i").test(error.message)) {
    throw new Error(`wanted line ${line} in: ${error.message}`);
  }
  if (!error.message.includes(mentions)) throw new Error(`wanted "${mentions}" in: ${error.message}`);
  checkCalls({}, calls);
}

/** The checks of a suite, for the standalone engines and for the GraphQL executors, both by name. */
export function checksOf(suite, engines, executors = {}) {
  const onEach = (name, check) =>
    Object.entries(engines).map(([engine, execute]) => ({ title: `${name} (${engine})`, check: () => check(execute) }));
  if (suite.rejects) return onEach(`${suite.name} is refused`, (execute) => runRejected(execute, suite));
  return suite.runs.flatMap((run) => {
    const name = `${suite.name}: ${run.name}`;
    if (!("data" in run || "error" in run)) throw new Error(`${name} expects nothing`);
    if (!run.query) return onEach(name, (execute) => runStandalone(execute, suite, run));
    return Object.entries(executors).map(([executor, execute]) => ({
      title: `${name} (${executor})`,
      check: () => runGraphql(suite, run, execute),
    }));
  });
}
