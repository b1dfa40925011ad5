// What `dump` shows of real libraries' values, beside `console.log`.
const { execFileSync } = require("node:child_process");
const { REPO, project, splice, write } = require("../support/project");

const linesOf = (text) => text.split("\n").length;

const root = project();
const code = 'const { dump } = require("callsite.macro"); exports.look = (value) => dump(value);';
write(root, { "look.js": splice(code, { root, file: "look.js" }) });
const args = [`${REPO}/__tests__/support/real-values.js`, `${root}/look.js`];
const shown = JSON.parse(
  execFileSync(process.execPath, args, { env: { ...process.env, FORCE_COLOR: "0" } }),
);

const REQUEST = [
  "method: 'POST'",
  "url: '/orders/7?page=2'",
  "'content-type'",
  "id: '7'",
  "page: '2'",
  "grams: 250",
];
/** What a person would look for. */
const FIELDS = {
  "Express app": ["[Function: app]", "mountpath: '/'"],
  "Express request": [...REQUEST, "user: { name: 'Ada' }"],
  "Express response": ["statusCode: 402", "'x-reason': 'unpaid'", "trace: 't-1'"],
  "Express request, inside an object": [...REQUEST, "attempt: 2"],
  "a socket": ["Socket {", "connecting: false"],
  "axios error": [
    "Request failed with status code 402",
    "at settle",
    "code: 'ERR_BAD_REQUEST'",
    "status: 402",
  ],
  "axios response": ["status: 200", "data: { hello: 'world' }"],
  "a client's request": ["method: 'GET'", "accept: 'text/plain'"],
  "a client's response": ["statusCode: 200", "'content-length': '17'"],
  "fetch's Response": ["status: 200", "ok: true"],
  "Fastify request": REQUEST,
  "Fastify reply": ["statusCode: 201"],
  "pg client": ["database: 'shop'", "stream: [Socket]"],
  "pg pool": ["database: 'shop'", "max: 10"],
  "Redis client": ["port: 6379", "status: 'wait'"],
  "a service with a client": ["name: 'cart'", "port: 6379"],
  "pino logger": ['"id":1'],
  "a timer": ["_idleTimeout: 1000"],
  "a job with a timer and a stream": ["{ id: 1, timer: [Timeout], stream: [ReadStream] }"],
  "Immer draft": ["{ todos: [ { text: 'tea', done: true } ] }"],
  "zod error": ["expected number, received string", '"age"'],
  "MobX observable": ["count"],
  "RxJS subject": ["_value: { count: 1 }"],
  "React element": [
    "<Card price={3} style={{ color: 'red' }}><b>Buy</b></Card>",
    '<li key="tea">tea</li>',
  ],
  "React props with a child": ["children: <b>Buy</b>"],
  "React click event": [
    "type: 'click'",
    'target: <button class="buy"><b>Buy</b></button>',
    "view: [Window]",
  ],
  "a button that React rendered": ['<button class="buy"><b>Buy</b></button>'],
  "React's container": ["<main>\n  <section>", "<li>milk</li>"],
  "jsdom Headers": ["Headers { accept: 'text/html' }"],
};
/** These hold plain data that `console.log` does not show, so they may be the longer. */
const WITH_MORE_DATA = {
  "a promise, in an async context": ["Promise {", "grams: 250"],
  "props with promises": ["Promise { { slug: [ 'a', 'b' ] } }", "Promise { <pending> }"],
  "errors with causes": ["all failed", "order failed", "RangeError: no stock", "code: 'E_STOCK'"],
  "DOM event": ["type: 'click'", "target: <button"],
  NodeList: ["NodeList(3) [", "<li>tea</li>"],
  "jsdom URL": [
    "href: 'https://shop.test/cart?a=1&a=2#top'",
    "URLSearchParams { 'a' => [ '1', '2' ] }",
  ],
  "jsdom FormData": ["name: 'Ada'", "name: 'a.txt'"],
};

test.each(Object.keys(shown))("%s", (name) => {
  const { dump, log } = shown[name];
  for (const field of FIELDS[name] ?? WITH_MORE_DATA[name]) expect(dump).toContain(field);
  expect(linesOf(dump)).toBeLessThanOrEqual(name in FIELDS ? Math.min(120, linesOf(log)) : 20);
  expect(dump + log).not.toContain("SECRET");
});
