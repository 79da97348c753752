/** Node's module hooks, used only when a package is in the user's project and bridgewire is somewhere else. */
import type { InitializeHook, ResolveHook } from "node:module";

export interface Places {
  own: string;
  project: string;
  /** The packages to take from the project. */
  inProject: string[];
}

let places: Places;

export const initialize: InitializeHook<Places> = (data) => {
  places = data;
};

export const resolve: ResolveHook = (specifier, context, next) => {
  // The project's Yoga must use our copy of graphql, which refuses a schema that another copy made.
  if (/^graphql(?:\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: places.own });
  return next(specifier, places.inProject.includes(specifier) ? { ...context, parentURL: places.project } : context);
};
