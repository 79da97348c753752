/** What "#transport" stands for everywhere but on Node, whose own is in node/. */
import type { SendDirectly } from "./sending.js";

export const sendDirectly: SendDirectly = () => undefined;
