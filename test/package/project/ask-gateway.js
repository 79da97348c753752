/** Serves the README's gateway, which is saved beside this file, in front of a shop. Prints its answer to one query. */
import { once } from "node:events";
import { createServer } from "node:http";

async function listen(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1").unref();
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

process.env.SHOP_URL = await listen((request, response) => {
  response.writeHead(request.url === "/products/sencha" ? 200 : 404, { connection: "close" });
  response.end(JSON.stringify({ name: "Sencha", price_cents: 850 }));
});

const { yoga } = await import("./gateway.js");
const query = '{ product(id: "sencha") { name priceCents } }';
const response = await fetch(`${await listen(yoga)}/graphql?${new URLSearchParams({ query })}`);
process.stdout.write(`${await response.text()}\n`, () => process.exit());
