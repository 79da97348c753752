export const cleanups = [];

/**
 * An `afterAll` for a helper module. Test files share a process, so a helper is loaded only once, and a hook of its own
 * would run only after the first file that uses it.
 */
export const afterEachFile = (cleanUp) => void cleanups.push(cleanUp);
