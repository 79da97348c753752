/** `Request` is the host's own: a Fetch API request under Yoga, and Node's under Express. */
export interface InspectorOptions<Request> {
  /** Where the page is. Default `"/inspect"`. */
  path?: string;
  /**
   * Decides who may look, in place of the rule that only this machine's browser may. Whoever it gives `true` sees
   * every user's queries and upstream data.
   */
  authorize?: (request: Request) => boolean | PromiseLike<boolean>;
  /** How many operations are kept. Default 100. */
  maxOperations?: number;
  /** How many bytes their records may have in all. Default 32 MiB. */
  maxBytes?: number;
}

export type Settings<Request> = Required<Omit<InspectorOptions<Request>, "authorize">> &
  Pick<InspectorOptions<Request>, "authorize">;

export function settingsOf<Request>(options: InspectorOptions<Request> = {}): Settings<Request> {
  const { path = "/inspect", authorize, maxOperations = 100, maxBytes = 32 * 2 ** 20 } = options;
  const refuse = (name: string, wanted: string): never => {
    throw new TypeError(`The inspector's option "${name}" must be ${wanted}.`);
  };
  if (typeof path !== "string" || !/^(?:\/[\w~-][\w.~-]*)+$/.test(path)) refuse("path", 'a path such as "/inspect"');
  if (authorize !== undefined && typeof authorize !== "function") refuse("authorize", "a function");
  if (!Number.isInteger(maxOperations) || maxOperations < 1 || maxOperations > 10_000) {
    refuse("maxOperations", "a whole number from 1 to 10,000");
  }
  if (!Number.isSafeInteger(maxBytes) || maxBytes < 10_000) refuse("maxBytes", "a whole number, at least 10,000");
  return { path, authorize, maxOperations, maxBytes };
}
