import type { ApolloServerPlugin } from "@apollo/server";
import { useBridgeInspector as onDemand } from "bridgewire";
import { apolloBridgeInspector, useBridgeInspector } from "bridgewire/inspector";
import type { Plugin } from "graphql-yoga";
import type { IncomingMessage, RequestListener } from "node:http";
import { expectTypeOf, it } from "vitest";

it("the inspector fits Yoga, Apollo and Node's server", () => {
  expectTypeOf(useBridgeInspector({ authorize: (request) => request.headers.has("x-staff") })).toExtend<Plugin>();
  expectTypeOf(onDemand()).toExtend<Plugin>();
  const inspector = apolloBridgeInspector({ authorize: (request: IncomingMessage) => "x-staff" in request.headers });
  expectTypeOf(inspector).toExtend<ApolloServerPlugin>();
  expectTypeOf(inspector.middleware).toExtend<RequestListener>();
});
