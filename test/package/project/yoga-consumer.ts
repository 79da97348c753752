/** Apart from consumer.ts, since Yoga's own declarations need `skipLibCheck`, and ours must pass without it. */
import { bridgeTransform, parseBridge, useBridgeTracing, useQueryLimits } from "bridgewire";
import { useBridgeExecutor } from "bridgewire/compiler";
import { createSchema, createYoga } from "graphql-yoga";

export const yoga = createYoga({
  schema: bridgeTransform(createSchema({ typeDefs: "type Query { greeting: String }" }), parseBridge("version 1.5")),
  plugins: [useBridgeExecutor(), useQueryLimits({ maxDepth: 8 }), useBridgeTracing()],
});
