// Real values of real libraries. It is run as a program, with the path of a module that exports
// `look = (value) => dump(value)`, and prints what that and `console.log` show of each value, as JSON.
// Every SECRET is planted where `console.log` does not show it.
const { AsyncLocalStorage } = require("node:async_hooks");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const util = require("node:util");

const { look } = require(process.argv[2]);
const shown = {};

function see(name, value) {
  const { log } = console;
  console.log = (...args) =>
    (shown[name] = { dump: util.format(...args), log: util.format(value) });
  look(value);
  console.log = log;
}

const buried = () => ({ a: { b: { key: "SECRET" } } });
const ORDER = { items: [{ sku: "tea", options: { size: { grams: 250 } } }] };

async function servers() {
  const axios = require("axios").create({ proxy: false });
  const express = require("express");
  const app = express().use(express.json());
  app.locals.keys = buried();
  app.post("/orders/:id", (req, res) => {
    req.user = { name: "Ada" };
    res.locals.trace = "t-1";
    res.status(402).set("x-reason", "unpaid");
    see("Express request", req);
    see("Express response", res);
    see("Express request, inside an object", { req, attempt: 2 });
    see("a socket", req.socket);
    res.json({ error: { code: "card_declined" } });
  });
  app.get("/", (req, res) => res.json({ hello: "world" }));
  see("Express app", app);
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const httpAgent = Object.assign(new http.Agent(), { keys: buried() });
  see(
    "axios error",
    await axios.post(`${origin}/orders/7?page=2`, ORDER, { httpAgent }).catch((error) => error),
  );
  see("axios response", await axios.get(origin, { httpAgent }));
  const request = http.get(origin, { headers: { accept: "text/plain" } });
  see("a client's request", request);
  see("a client's response", (await once(request, "response"))[0].resume());
  see("fetch's Response", await fetch(origin));
  server.close();
  server.closeAllConnections();

  const fastify = require("fastify")();
  fastify.post("/orders/:id", async (request, reply) => {
    see("Fastify request", request);
    see("Fastify reply", reply.code(201));
    return {};
  });
  await axios.post(
    `${await fastify.listen({ host: "127.0.0.1", port: 0 })}/orders/7?page=2`,
    ORDER,
  );
  await fastify.close();
}

function clients() {
  const { Client, Pool } = require("pg");
  const settings = { host: "127.0.0.1", database: "shop", password: "SECRET" };
  see("pg client", Object.assign(new Client(settings), { keys: buried() }));
  see("pg pool", new Pool(settings));
  const Redis = require("ioredis");
  const redis = new Redis({
    host: "127.0.0.1",
    lazyConnect: true,
    tls: { pfx: { passphrase: "SECRET" } },
  });
  see("Redis client", redis);
  see("a service with a client", { name: "cart", redis });
  see("pino logger", require("pino")({ serializers: buried() }).child({ id: 1 }));
}

async function context() {
  await new AsyncLocalStorage().run({ session: buried() }, async () => {
    see("a promise, in an async context", Promise.resolve(ORDER));
    see("props with promises", {
      params: Promise.resolve({ slug: ["a", "b"] }),
      later: new Promise(() => {}),
    });
    const timer = setTimeout(() => {}, 1000);
    see("a timer", timer);
    const stream = fs.createReadStream(__filename);
    see("a job with a timer and a stream", { id: 1, timer, stream });
    clearTimeout(timer);
    stream.destroy();
  });
}

function libraries() {
  require("immer").produce({ todos: [{ text: "tea", done: false }] }, (draft) => {
    draft.todos[0].done = true;
    see("Immer draft", draft);
  });
  const { z } = require("zod");
  see("zod error", z.object({ age: z.number() }).safeParse({ age: "x" }).error);
  see("MobX observable", require("mobx").observable({ count: 1 }));
  see("RxJS subject", new (require("rxjs").BehaviorSubject)({ count: 1 }));
  const cause = Object.assign(new RangeError("no stock"), { code: "E_STOCK" });
  see(
    "errors with causes",
    new AggregateError([new Error("order failed", { cause })], "all failed"),
  );
}

function browser() {
  const { window } = new (require("jsdom").JSDOM)("<main></main>", { url: "https://shop.test/" });
  const { document } = window;
  Object.assign(globalThis, { window, document, IS_REACT_ACT_ENVIRONMENT: true });
  Object.defineProperty(globalThis, "navigator", { value: window.navigator });
  const { act, createElement: h } = require("react");
  function Card(props) {
    see("React props with a child", props);
    const onClick = (event) => (
      see("React click event", event),
      see("DOM event", event.nativeEvent)
    );
    return h("button", { className: "buy", onClick }, props.children);
  }
  const items = ["tea", "milk", "a long name, which does not fit on the line of the others"];
  const Page = () => {
    const page = h(
      "section",
      null,
      h(Card, { price: 3, style: { color: "red" } }, h("b", null, "Buy")),
      h(
        "ul",
        null,
        items.map((item) => h("li", { key: item }, item)),
      ),
    );
    see("React element", page);
    return page;
  };
  act(() => require("react-dom/client").createRoot(document.querySelector("main")).render(h(Page)));
  act(() => document.querySelector("button").click());
  see("a button that React rendered", document.querySelector("button"));
  see("React's container", document.querySelector("main"));
  see("NodeList", document.querySelectorAll("li"));
  see("jsdom URL", new window.URL("https://shop.test/cart?a=1&a=2#top"));
  const form = new window.FormData();
  form.append("name", "Ada");
  form.append("file", new window.File(["abc"], "a.txt"));
  see("jsdom FormData", form);
  see("jsdom Headers", new window.Headers({ accept: "text/html" }));
}

(async () => {
  for (const part of [servers, clients, context, libraries, browser]) await part();
  process.stdout.write(JSON.stringify(shown), () => process.exit());
})();
