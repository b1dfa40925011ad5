// Loaded into a server under test, so that its `fetch` reaches only this machine.
const real = fetch;
globalThis.fetch = async (input, init) => {
  const { hostname } = new URL(input.url ?? input);
  if (!["", "127.0.0.1", "localhost", "[::1]"].includes(hostname))
    throw new TypeError(`the tests do not fetch from ${hostname}`);
  return real(input, init);
};
