// webpack asks, of each module that it has kept, whether to build it again. We answer by the file's
// fingerprint, so a file depends on no other, and is rebuilt only if its output would change.
import { dirname } from "node:path";
import { warnOnce, type Warning } from "../../diagnostics";
import { jobOf, type Build } from "../../drivers/job";
import { inspectAsync, transformAsync, type Job, type Result } from "../../drivers/text";
import { look } from "../../project/disk";
import { remember } from "../../project/maps";
import type { Host } from "../../modules/links";
import { Index } from "../../reach";
import type { Reach } from "../../reach/inquiry";
import {
  dependencyTypeOf,
  pathOf,
  redirectsUnder,
  type LoaderContext,
  type Resolving,
} from "./context";

/** In a new process no one has set this value, so a kept module is built until the loader has hooked in. */
const HOOKED = "callsite.macro";

interface Module {
  resource: string;
  resolveOptions?: Resolving;
  buildInfo: {
    valueDependencies?: Map<string, string>;
    callsite?: { build: Build; filename: string; fingerprint: string; warnings: Warning[] };
  };
}

type Done<T> = (error: Error | null, result?: T) => void;

interface Hook<Args extends unknown[]> {
  tap(name: string, action: (...args: Args) => void): void;
  tapAsync(name: string, action: (...args: Args) => void): void;
}

interface Paths {
  addAll(paths: Iterable<string>): void;
}

interface Compilation {
  hooks: { finishModules: Hook<[]> };
  valueCacheVersions: Map<string, string>;
  fileDependencies: Paths;
  missingDependencies: Paths;
  resolverFactory: {
    get(
      type: "normal",
      options: object,
    ): {
      resolve(
        context: object,
        folder: string,
        request: string,
        to: object,
        done: Done<string | false>,
      ): void;
    };
  };
}

interface Compiler {
  rspack?: object;
  options: { resolve?: Resolving };
  hooks: { thisCompilation: Hook<[Compilation]> };
  webpack?: {
    NormalModule: {
      getCompilationHooks(compilation: Compilation): {
        needBuild?: Hook<[Module, object, Done<boolean>]>;
      };
    };
  };
}

class Session {
  /** By the rules' own `resolve`, which tells Next's layers apart. */
  readonly #reaches = new Map<string, Reach>();
  readonly #byOptions = new WeakMap<object, Reach>();
  /** Where the resolver looked in vain. */
  readonly #missing = new Set<string>();

  #compilation: Compilation | undefined;

  /** `compilation` is the one that is already under way, if there is one. */
  constructor(
    private readonly compiler: Compiler,
    compilation?: Compilation,
  ) {
    if (compilation) this.#hook(compilation);
    compiler.hooks.thisCompilation.tap(HOOKED, (next) => this.#hook(next));
  }

  reachOf({ resolveOptions = this.compiler.options }: { resolveOptions?: object }): Reach {
    const options = resolveOptions === this.compiler.options ? {} : resolveOptions;
    const make = (): Reach => ({ index: new Index(true), host: this.#hostOf(options) });
    const reach =
      this.#byOptions.get(resolveOptions) ?? remember(this.#reaches, keyOf(options), make);
    this.#byOptions.set(resolveOptions, reach);
    return reach;
  }

  /** The loader's own `getResolve` would make one module depend on all that the index asks. */
  #hostOf(options: Resolving): Host {
    const resolve: Host["resolve"] = (specifier, importer, how) =>
      new Promise((answer) => {
        const dependencyType = dependencyTypeOf(how);
        const missingDependencies = new Set<string>();
        const done: Done<string | false> = (_, found) => {
          for (const path of found ? [] : missingDependencies) this.#missing.add(path);
          answer(pathOf(found));
        };
        this.#compilation?.resolverFactory
          .get("normal", { ...options, dependencyType })
          .resolve({}, dirname(importer), specifier, { missingDependencies }, done);
      });
    return { redirects: redirectsUnder(this.compiler.options.resolve, options), resolve };
  }

  #hook(compilation: Compilation): void {
    this.#compilation = compilation;
    this.#missing.clear();
    for (const { index } of this.#reaches.values()) index.refresh(true);
    compilation.valueCacheVersions.set(HOOKED, HOOKED);
    const hooks = this.compiler.webpack?.NormalModule.getCompilationHooks(compilation);
    hooks?.needBuild?.tapAsync(HOOKED, (module, _, done) => {
      const { build, filename = "", fingerprint, warnings = [] } = module.buildInfo.callsite ?? {};
      if (!build) return done(null);
      inspectAsync(jobOf(filename, look(filename).content, build), this.reachOf(module)).then(
        (now) => {
          const isKept = now?.fingerprint === fingerprint;
          for (const warning of isKept ? warnings : []) warnOnce(...warning);
          done(null, !isKept || undefined);
        },
        (error: Error) => done(error),
      );
    });
    compilation.hooks.finishModules.tap(HOOKED, () => {
      for (const { index } of this.#reaches.values()) {
        compilation.fileDependencies.addAll(index.sources.files);
        compilation.missingDependencies.addAll(index.sources.missing);
      }
      compilation.missingDependencies.addAll(this.#missing);
    });
  }
}

/** Plugins cannot be compared, and may be cyclic. */
const keyOf = (options: object): string => JSON.stringify({ ...options, plugins: undefined });

const sessions = new WeakMap<Compiler, Session>();

/** As a plugin, hooks in before any loader runs, so that not even the first kept module is built again. */
export function hookEarly(given: object): void {
  const compiler = given as Compiler;
  if (!compiler.rspack && !sessions.has(compiler)) sessions.set(compiler, new Session(compiler));
}

/** Whether it is webpack itself, in this thread, and in a version that asks. */
export function isWebpack({ _compiler, _compilation }: LoaderContext): boolean {
  const compiler = _compiler as Compiler | undefined;
  const hooks =
    !compiler?.rspack &&
    compiler?.webpack?.NormalModule.getCompilationHooks(_compilation as Compilation);
  return !!hooks && "needBuild" in hooks;
}

export async function compileInWebpack(
  context: LoaderContext,
  job: Job,
  build: Build,
): Promise<Result> {
  const compiler = context._compiler as Compiler;
  const module = context._module as unknown as Module;
  const session =
    sessions.get(compiler) ?? new Session(compiler, context._compilation as Compilation);
  sessions.set(compiler, session);
  const result = await transformAsync(job, session.reachOf(module));
  const { fingerprint, warnings = [] } = result;
  module.buildInfo.callsite = { build, filename: job.filename, fingerprint, warnings };
  (module.buildInfo.valueDependencies ??= new Map()).set(HOOKED, HOOKED);
  return result;
}
