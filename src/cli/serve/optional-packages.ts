/** Yoga and its offline GraphiQL page, neither of which is installed with bridgewire. */
import { existsSync } from "node:fs";
import type { RequestListener } from "node:http";
import { register } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { CommandFailure } from "../status.js";
import type { Places } from "./project-hooks.js";

const YOGA = "graphql-yoga";
export const OFFLINE_GRAPHIQL = "@graphql-yoga/render-graphiql";

// Written out, since importing Yoga's own types would add the DOM's to the whole project.
interface Yoga {
  createYoga(options: object): RequestListener;
}
type Render = (options: object) => Promise<string> | string;

export interface OptionalPackages {
  yoga: Yoga;
  /** Absent if its package is not installed. */
  renderGraphiQL?: Render;
}

/** Looks beside bridgewire, and then in the current folder's project, for a command that is installed globally. */
export async function loadOptionalPackages(): Promise<OptionalPackages> {
  const own = import.meta.url;
  const project = pathToFileURL(join(process.cwd(), "package.json")).href;
  const found = [YOGA, OFFLINE_GRAPHIQL].filter((name) => isBesideUs(name) || isAtOrAbove(process.cwd(), name));
  if (!found.includes(YOGA)) {
    throw new CommandFailure(
      `"serve" needs GraphQL Yoga, which is not installed. Install it with: npm install ${YOGA}`,
    );
  }
  const inProject = found.filter((name) => !isBesideUs(name));
  if (inProject.length > 0) register<Places>("./project-hooks.js", own, { data: { own, project, inProject } });

  // The page is megabytes long, so it is loaded when someone first opens it.
  const renderGraphiQL: Render = async (options) =>
    ((await import(OFFLINE_GRAPHIQL)) as { renderGraphiQL: Render }).renderGraphiQL(options);
  return { yoga: (await import(YOGA)) as Yoga, ...(found.includes(OFFLINE_GRAPHIQL) && { renderGraphiQL }) };
}

function isBesideUs(name: string): boolean {
  try {
    return Boolean(import.meta.resolve(name));
  } catch {
    return false;
  }
}

/** Not `require.resolve`, which also looks in NODE_PATH, where `import` does not. */
function isAtOrAbove(folder: string, name: string): boolean {
  const parent = dirname(folder);
  return existsSync(join(folder, "node_modules", name)) || (parent !== folder && isAtOrAbove(parent, name));
}
