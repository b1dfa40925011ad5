// Source in, source out, for hosts that have no Babel. Types and JSX are left for the host.
import { createHash } from "node:crypto";
import type { GeneratorResult } from "@babel/generator";
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import { Compilation, mayNeedWork, screen, type Findings, type Input } from "../engine";
import { withoutBom } from "../project/file-cache";
import { withoutQuery } from "../project/project-file";
import type { How } from "../project/resolve-module";
import { parseFile, treeOf } from "../source/parse";
import type { HostResolver } from "../proof/resolve/modules";
import { importsMacros } from "../proof/resolve/summaries";

export interface Job extends Input {
  filename: string;
  /** Set when a person reads the output, and no host comes after us to report a syntax error. */
  standalone?: boolean;
}

export type AsyncResolver = (
  specifier: string,
  importer: string,
  how: How,
) => Promise<string | undefined>;

export interface Output {
  code: string;
  map: NonNullable<GeneratorResult["map"]>;
}

interface Located {
  loc?: { line: number; column: number };
}

function withCodeFrame(job: Job, error: unknown): unknown {
  const at = error instanceof UsageError ? error.node?.loc?.start : (error as Located).loc;
  if (!at) return error;
  const { codeFrameColumns } = require("@babel/code-frame") as typeof import("@babel/code-frame");
  const start = { line: at.line, column: at.column + 1 };
  const message = (error as Error).message.replace(/ \(\d+:\d+\)$/, "");
  const heading = `${withoutQuery(job.filename)}:${start.line}:${start.column}: ${message}`;
  const framed = new SyntaxError(`${heading}\n${codeFrameColumns(job.code, { start })}`);
  framed.stack = `SyntaxError: ${framed.message}`; // our frames would only bury the user's
  return framed;
}

/** One file on its way through a host. Call `resolve` or `resolveAsync`, then read the rest. */
export class Transform {
  /** Whether the file was left alone because we cannot parse it. The host will have its say. */
  unreadable = false;

  #parsed: { ast: t.File; compilation: Compilation } | undefined;
  #findings: Findings | undefined;

  private readonly job: Job;

  constructor(job: Job) {
    this.job = { ...job, code: withoutBom(job.code) }; // the parser takes no shebang after one
  }

  resolve(host?: HostResolver): this {
    const { job } = this;
    if (!this.#parsed && !job.standalone) {
      if (!mayNeedWork(job.code)) return this;
      if ((this.#findings = screen(job, host))) return this;
    }
    this.#findings = (this.#parsed ??= this.#parse())?.compilation.findCalls(host);
    return this;
  }

  #parse(): { ast: t.File; compilation: Compilation } | undefined {
    const { job } = this;
    try {
      const ast = parseFile(withoutQuery(job.filename), job.code);
      return { ast, compilation: new Compilation(treeOf(ast), job) };
    } catch (error) {
      const isOurs = error instanceof UsageError || job.standalone || importsMacros(job.code);
      if (isOurs) throw withCodeFrame(job, error);
      this.unreadable = true;
      return undefined;
    }
  }

  /** The engine is synchronous, so it goes as far as it can, waits for the host, and goes again. */
  async resolveAsync(host: AsyncResolver): Promise<this> {
    const answers = new Map<string, string | undefined>();
    const asked = new Map<string, Promise<unknown>>();
    const known: HostResolver = (...question) => {
      const key = question.join("\0");
      if (answers.has(key)) return answers.get(key);
      const answer = host(...question).catch(() => undefined);
      asked.set(
        key,
        answer.then((path) => answers.set(key, path)),
      );
      return null;
    };
    while (this.resolve(known).#findings?.modules?.waiting) await Promise.all(asked.values());
    return this;
  }

  /** The other files that the output depends on. */
  get dependencies(): string[] {
    const { modules, project } = this.#findings ?? {};
    const consulted = modules?.dependencies ?? [];
    if (!project || (consulted.length === 0 && !importsMacros(this.job.code))) return [];
    return [...consulted, ...project.manifests];
  }

  /** Whether a file that does not exist yet could change the output. */
  get missesFiles(): boolean {
    return this.#findings?.modules?.missing === true;
  }

  /** For cache keys: a digest of all that the output depends on, besides the file's own text. */
  get fingerprint(): string {
    const { version } = require("../../package.json") as { version: string };
    const { file, module, settings } = this.#findings?.project ?? {};
    const calls = [...(this.#findings?.calls ?? [])].map(([{ order }, convention]) => [
      order,
      convention,
    ]);
    const facts = JSON.stringify([version, this.job.production, file, module, settings, calls]);
    return createHash("sha256").update(facts).digest("hex");
  }

  /** `undefined` if the file needs nothing. Call it once. */
  output(inputSourceMap?: object): Output | undefined {
    if (!this.#parsed || !this.#findings) return undefined;
    const { ast, compilation } = this.#parsed;
    const { body } = ast.program;
    const isModule = (): boolean => body.some(({ type }) => /^(?:Import|Export)/.test(type));
    const wasModule = isModule();
    try {
      if (!compilation.expand(this.#findings)) return undefined;
    } catch (error) {
      throw withCodeFrame(this.job, error);
    }
    // Without its only import, a host would take the file for a sloppy-mode script.
    if (wasModule && !isModule()) body.push({ type: "ExportNamedDeclaration", specifiers: [] });

    const { generate } = require("@babel/generator") as typeof import("@babel/generator");
    const options = {
      compact: false,
      // Lines stay true even where the map is dropped, as Next's React Compiler step drops it.
      retainLines: !this.job.standalone,
      importAttributesKeyword: /["']\s*assert\s*{/.test(this.job.code) ? "assert" : "with",
      jsescOption: { minimal: true },
      sourceMaps: true,
      sourceFileName: withoutQuery(this.job.filename),
      inputSourceMap,
    } as const;
    const { code, map } = generate(ast, options, this.job.code);
    // Turbopack ignores a map that does not name its file.
    return { code, map: { ...(map as Output["map"]), file: options.sourceFileName } };
  }
}
