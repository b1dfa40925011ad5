#!/usr/bin/env node
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { demangleStream, readable } from "../mangle/filter";

const HELP = `Usage:
  callsite-macro expand FILE         print FILE with its macros expanded and its calls filled
  callsite-macro demangle [NAME...]  demangle each NAME, or every name in standard input

Options:
  -h, --help     print this text
  -v, --version  print the version

expand needs no Babel configuration. It reads babelMacros.callsite from package.json.
`;

class BadUse extends Error {}

function readSource(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason =
      code === "ENOENT" ? "no such file" : code === "EISDIR" ? "it is a folder" : message;
    throw new Error(`cannot read ${file}: ${reason}`, { cause: error });
  }
}

function expand(files: string[]): string | Buffer {
  const [file] = files;
  if (file === undefined || files.length > 1) throw new BadUse("expand takes one file");
  const { transform } = require("../drivers/text") as typeof import("../drivers/text");
  const { jobOf } = require("../drivers/job") as typeof import("../drivers/job");
  const bytes = readSource(file);
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new Error(`${file} is not UTF-8 text; save it as UTF-8`);
  const { output } = transform({ ...jobOf(resolve(file), bytes.toString(), {}), standalone: true });
  return output?.code ?? bytes;
}

function parse(args: string[]): { help?: boolean; version?: boolean; positionals: string[] } {
  const options = {
    help: { type: "boolean", short: "h" },
    version: { type: "boolean", short: "v" },
  } as const;
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { ...values, positionals };
  } catch (error) {
    throw new BadUse((error as Error).message.split(". ")[0]);
  }
}

function run(args: string[]): Iterable<string | Buffer> | AsyncIterable<Buffer> {
  const { help, version, positionals } = parse(args);
  const [command, ...rest] = positionals;
  if (help) return [HELP];
  if (version) return [`${(require("../../package.json") as { version: string }).version}\n`];
  if (command === "expand") return [expand(rest)];
  if (command !== "demangle") {
    const problem = command === undefined ? "no command given" : `unknown command "${command}"`;
    throw new BadUse(`${problem}; use expand or demangle`);
  }
  return rest.length > 0
    ? rest.map((name) => `${readable(name) ?? name}\n`)
    : demangleStream(process.stdin);
}

async function main(): Promise<void> {
  try {
    await pipeline(run(process.argv.slice(2)), process.stdout);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "EPIPE") process.exit(0); // the reader has had enough, as `head` does
    const isBadUse = error instanceof BadUse;
    console.error(`callsite-macro: ${message}${isBadUse ? " (see --help)" : ""}`);
    process.exitCode = isBadUse ? 2 : 1;
  }
}

void main();
