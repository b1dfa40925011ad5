#!/usr/bin/env node
import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { demangleStream, readable } from "../../mangle/filter";
import { version } from "../../project/package";
import type { Reach } from "../../reach/inquiry";

const HELP = `Usage:
  callsite-macro dumps [PATH...]     list the dumps in the sources; exit with 1 if there is any
  callsite-macro check [PATH...]     list the calls that get no call site, with why, and what to do
  callsite-macro expand FILE         print what FILE is compiled to
  callsite-macro compile DIR         rewrite tsc's output in DIR, so that it runs by itself
  callsite-macro demangle [NAME...]  demangle each NAME, or every name in standard input

Options:
      --remove       with dumps: take them out of the sources
      --json         with dumps or check: print the report as JSON
      --out-dir DIR  with compile: write a copy there, and leave tsc's output as it is
  -h, --help         print this text
  -v, --version      print the version

No command needs a Babel configuration. They read babelMacros.callsite from package.json.
`;

class BadUse extends Error {}

const REASONS: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "it is a folder",
  ENOTDIR: "it is not a folder",
};

function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = REASONS[code ?? ""] ?? message;
    throw new Error(`cannot read ${file}: ${reason}`, { cause: error });
  }
}

/** `expand` and `check` follow a workspace's libraries as `compile` does. */
function reachOfCommands(): Reach {
  const { Libraries } =
    require("../../compile/libraries") as typeof import("../../compile/libraries");
  const { Index } = require("../../reach") as typeof import("../../reach");
  return { index: new Index(true), host: new Libraries() };
}

function expand(files: string[]): string | Buffer {
  const [file] = files;
  if (file === undefined || files.length > 1) throw new BadUse("expand takes one file");
  const { transform } = require("../../drivers/text") as typeof import("../../drivers/text");
  const { jobOf } = require("../../drivers/job") as typeof import("../../drivers/job");
  const bytes = reading(file, () => readFileSync(file));
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new Error(`${file} is not UTF-8 text; save it as UTF-8`);
  const job = { ...jobOf(resolve(file), bytes.toString(), {}), standalone: true };
  const { output } = transform(job, reachOfCommands());
  return output?.code ?? bytes;
}

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

function compile(folders: string[], outDir: string | undefined): string {
  const [folder] = folders;
  if (folder === undefined || folders.length > 1) throw new BadUse("compile takes one folder");
  const { compile: run } = require("../../compile") as typeof import("../../compile");
  const real = reading(folder, () => (readdirSync(folder), realpathSync(folder)));
  const out = outDir === undefined ? real : resolve(outDir);
  const { changed, filled } = run(real, existsSync(out) ? realpathSync(out) : out);
  return `${count(changed, "file")} changed, ${count(filled, "call")} filled\n`;
}

/** On a terminal, one line that counts the files. */
function showProgress(count: number): (done: number) => void {
  let shownAt = 0;
  return (done) => {
    if (!process.stderr.isTTY || (done < count && Date.now() - shownAt < 100)) return;
    shownAt = Date.now();
    process.stderr.write(`\r\x1b[K${done < count ? `checking file ${done + 1} of ${count}` : ""}`);
  };
}

function filesOf(given: string[]): string[] {
  const { filesIn } = require("../../check/files") as typeof import("../../check/files");
  const paths = (given.length > 0 ? given : ["."]).flatMap((path) =>
    reading(path, () => filesIn(realpathSync(path))),
  );
  return [...new Set(paths)];
}

const asJson = (report: object): string[] => [`${JSON.stringify(report, undefined, 2)}\n`];

const WHY_KEPT = {
  effect: "kept, as it may have an effect",
  template: "not removed, as it is in a template",
};

function dumps(given: string[], json = false, remove = false): string[] {
  const { findDumps } = require("../../dumps") as typeof import("../../dumps");
  const report = findDumps(filesOf(given), remove);
  const isLeft = remove
    ? report.kept.some(({ kind }) => kind === "template")
    : report.dumps.length > 0;
  if (report.errors.length > 0 || isLeft) process.exitCode = 1;
  if (json) return asJson(report);
  for (const { file, reason } of report.errors)
    console.error(
      `callsite-macro: ${file} could not be read or written, and is left as it is: ${reason}`,
    );
  const lines = report.dumps.map(
    ({ file, line, column, text }) => `${file}:${line}:${column}: ${text}\n`,
  );
  const files = new Set(report.dumps.map(({ file }) => file));
  const kept = report.kept.map(
    ({ file, line, column, text, kind }) =>
      `${file}:${line}:${column}: ${WHY_KEPT[kind]}: ${text}\n`,
  );
  return remove
    ? [
        ...lines,
        ...kept,
        `removed ${count(lines.length, "dump")} from ${count(files.size, "file")}\n`,
      ]
    : lines;
}

function check(given: string[], json: boolean | undefined): string[] {
  const { check: run } = require("../../check") as typeof import("../../check");
  const files = filesOf(given);
  const progress = showProgress(files.length);
  progress(0);
  const report = run(files, progress, reachOfCommands());
  if (report.findings.length > 0) process.exitCode = 1;
  if (json) return asJson(report);
  const lines = report.findings.map(
    (one) => `${one.file}:${one.line}:${one.column}: ${one.reason}; ${one.cure}\n`,
  );
  return [...lines, `filled ${report.filled} of ${report.total}\n`];
}

function parse(args: string[]): {
  help?: boolean;
  version?: boolean;
  json?: boolean;
  remove?: boolean;
  "out-dir"?: string;
  positionals: string[];
} {
  const options = {
    help: { type: "boolean", short: "h" },
    version: { type: "boolean", short: "v" },
    json: { type: "boolean" },
    remove: { type: "boolean" },
    "out-dir": { type: "string" },
  } as const;
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { ...values, positionals };
  } catch (error) {
    throw new BadUse((error as Error).message.split(". ")[0]);
  }
}

function run(args: string[]): Iterable<string | Buffer> | AsyncIterable<Buffer> {
  const { json, remove, "out-dir": outDir, positionals, ...flags } = parse(args);
  const [command, ...rest] = positionals;
  if (flags.help) return [HELP];
  if (flags.version) return [`${version()}\n`];
  if (outDir !== undefined && command !== "compile")
    throw new BadUse("--out-dir goes with compile");
  if (command === "dumps") return dumps(rest, json, remove);
  if (remove) throw new BadUse("--remove goes with dumps");
  if (command === "check") return check(rest, json);
  if (json) throw new BadUse("--json goes with check or dumps");
  if (command === "compile") return [compile(rest, outDir)];
  if (command === "expand") return [expand(rest)];
  if (command !== "demangle") {
    const problem = command === undefined ? "no command given" : `unknown command "${command}"`;
    throw new BadUse(`${problem}; use dumps, check, expand, compile or demangle`);
  }
  return rest.length > 0
    ? rest.map((name) => `${readable(name) ?? name}\n`)
    : demangleStream(process.stdin);
}

async function main(): Promise<void> {
  try {
    // To end a socket would end it for the next command too.
    await pipeline(run(process.argv.slice(2)), process.stdout, { end: false });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "EPIPE") process.exit(0); // the reader has had enough, as `head` does
    const isBadUse = error instanceof BadUse;
    console.error(`callsite-macro: ${message}${isBadUse ? " (see --help)" : ""}`);
    process.exitCode = isBadUse ? 2 : 1;
  }
}

void main();
