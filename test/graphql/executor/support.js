import { onTestFinished } from "vitest";

/** The text of each function that is generated during this test. */
export function watchGeneratedCode() {
  const texts = [];
  const original = Function;
  globalThis.Function = new Proxy(original, {
    construct(target, parts) {
      if (parts.at(-1).includes("bridgewire-program")) texts.push(parts.at(-1));
      return new target(...parts);
    },
  });
  onTestFinished(() => void (globalThis.Function = original));
  return texts;
}
