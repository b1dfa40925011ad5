// Makes apps in the workspace, and runs tools in them.
const { spawn, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const net = require("node:net");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { REPO, write } = require("../../support/project");
const { envForNext, settleNextConfigs } = require("./next");
const { userEnv } = require("./workspace");

const WORKSPACE = process.env.CALLSITE_WORKSPACE;

/** By their names. Each test file has its own. */
const warmFolders = new Map();

/** Empties a folder of all but Next's caches. */
function clear(folder) {
  for (const name of fs.readdirSync(folder)) {
    if (name === "web") clear(path.join(folder, name));
    else if (name !== ".next") fs.rmSync(path.join(folder, name), { recursive: true });
  }
}

/**
 * A folder whose imports find the packages installed for `node`, and whose tools run on that project's Node.
 * By default it has the packages of node20 and runs on Node 24, which is quicker as it keeps compiled code.
 *
 * With `example`, it is a copy of that. Apps that are `warm` under one name take turns in one folder, since most
 * of a cold Turbopack build goes on Next's own code.
 */
function app(files, { node, example, warm } = {}) {
  const prefix = path.join(WORKSPACE, node ?? "node20", node ? "app-" : "quick-");
  const root = warmFolders.get(warm) ?? fs.mkdtempSync(prefix);
  if (warm) warmFolders.set(warm, root);
  clear(root);
  write(root, { "package.json": { name: "app" } });
  const filter = (from) => !/^(?:node_modules|\.next|dist)$/.test(path.basename(from));
  if (example) fs.cpSync(path.join(REPO, "examples", example), root, { recursive: true, filter });
  write(root, files);
  settleNextConfigs(root, node ?? "node20");
  return root;
}

/** The workspace's tools come first on the path, and under node24 that includes Node. */
function optionsFor(cwd, command) {
  const quick = path.basename(cwd).startsWith("quick-") ? [`${WORKSPACE}/node24/.node/bin`] : [];
  const PATH = [...quick, `${cwd}/../node_modules/.bin`, process.env.PATH].join(path.delimiter);
  const NODE_COMPILE_CACHE = path.join(WORKSPACE, "compile-cache");
  return { cwd, env: userEnv({ PATH, NODE_COMPILE_CACHE, ...envForNext(command) }) };
}

/** Runs a command to its end and gives all that it printed. A failure throws that instead. */
function sh(cwd, command) {
  const { status, stdout, stderr } = spawnSync("sh", ["-c", command], {
    ...optionsFor(cwd, command),
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`${command} exited with ${status}:\n${stdout}${stderr}`);
  return stdout + stderr;
}

const running = [];
const stopAll = () => Promise.all(running.splice(0).map((stop) => stop()));
afterEach(stopAll);

const twice =
  (body) =>
  async (...args) => {
    try {
      await body(...args);
    } catch (error) {
      console.error(`trying once more, after: ${error.stack}`);
      await stopAll();
      await body(...args);
    }
  };

/** A test that waits on a file watcher, which may drop an event. No other test is ever retried. */
const watcherTest = (name, body) => test(name, twice(body));
watcherTest.each = (table) => (name, body) => test.each(table)(name, twice(body));

/** Starts a command that lasts until `stop`, or until the test ends. */
function start(cwd, command) {
  const child = spawn("sh", ["-c", command], { ...optionsFor(cwd, command), detached: true });
  const closed = new Promise((resolve) => child.on("close", resolve));
  const stop = (signal) => (started.stopped ??= (end(child, signal), closed));
  const started = { output: "", stop };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (data) => (started.output += data));
  running.push(started.stop);
  return started;
}

function end(child, signal = "SIGKILL") {
  if (child.exitCode === null) process.kill(-child.pid, signal);
}

/** Repeats `check` until it stops throwing. */
async function eventually(check, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; ; await sleep(200)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Starts a server on a free port of 127.0.0.1, which stands for `PORT` in `command`. */
async function serve(cwd, command) {
  const probe = net.createServer();
  await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const server = start(cwd, command.replace("PORT", port));
  server.url = `http://127.0.0.1:${port}`;
  server.get = async (route) => (await fetch(server.url + route)).text();
  await eventually(() => server.get("/favicon.ico"));
  return server;
}

/** The text of every file under `folder` whose path matches. */
function textsIn(folder, pattern) {
  const files = fs.readdirSync(folder, { recursive: true }).filter((file) => pattern.test(file));
  return files.map((file) => fs.readFileSync(path.join(folder, file), "utf8"));
}

module.exports = { WORKSPACE, app, sh, start, serve, eventually, textsIn, watcherTest };
