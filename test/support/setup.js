/** Vitest runs this before each test file. */
import { afterAll } from "vitest";
import { cleanups } from "./cleanup.js";

afterAll(async () => {
  for (const cleanUp of cleanups) await cleanUp();
});
