import { inject, it } from "vitest";

export const IS_LONG_RUN = inject("buildScript") === "build";

/** For a test of sizes or of slow programs that shares its set-up with quick ones. Only `npm run test:long` runs it. */
export const itInLongRun = it.runIf(IS_LONG_RUN);
