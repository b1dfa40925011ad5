// A library of the same workspace is imported by its output, which says more or less of its functions
// as `compile` has run there or not. So its maps are followed to its sources, which always say the same.
import type { Host, Import } from "../modules/links";
import { look } from "../project/disk";
import { remember } from "../project/maps";
import { importsMacros, isInstalled } from "../project/package";
import { isPath, resolveModule } from "../project/resolve-module";
import { mapCommentOf } from "../project/source-maps";
import { possibleImports } from "../source/record";
import { requireCurrent, sourceOf } from "./built";
import { emittedOf, OUTPUT } from "./emitted";

/** What one script of a library's output says. */
interface Built {
  source?: string;
  hasMacros?: boolean;
  /** The files that it imports by their paths. */
  imports: string[];
  /** Set if it is no longer what its source would give. */
  stale?: Error;
}

function builtAt(path: string): Built {
  const built: Built = { imports: [] };
  if (!OUTPUT.test(path) || isInstalled(path)) return built;
  try {
    const comment = mapCommentOf(path, look(path).content);
    const tsc = comment?.map && emittedOf(comment);
    const source = tsc && sourceOf(path, comment, tsc);
    if (!source) return built;
    built.source = source;
    built.hasMacros = importsMacros(tsc.body);
    built.imports = possibleImports(tsc.body).flatMap(
      ([specifier, how]) => (isPath(specifier) && resolveModule(specifier, path, how)) || [],
    );
    requireCurrent(path, tsc, source);
  } catch (error) {
    built.stale = error as Error;
  }
  return built;
}

export class Libraries implements Host {
  /** Why some library's sources were not followed: they are no longer what it runs. */
  error: Error | undefined;

  readonly #sources = new Map<string, string | undefined>();
  /** A library's entries share most of their files. */
  readonly #built = new Map<string, Built>();

  redirects(specifier: string): boolean {
    return !isPath(specifier) || specifier.startsWith("../");
  }

  resolve(...question: Import): string | undefined {
    const entry = resolveModule(...question);
    return entry && remember(this.#sources, entry, () => this.#follow(entry));
  }

  /** From the entry's source, imports lead to other sources. So all the output behind the entry must be current. */
  #follow(entry: string): string | undefined {
    const at = (path: string): Built => remember(this.#built, path, () => builtAt(path));
    const reached = new Set([entry]);
    for (const path of reached) for (const next of at(path).imports) reached.add(next);
    const all = [...reached].map(at);
    const stale = all.find((one) => one.stale)?.stale;
    // The output of a library with no macros says the same before `compile` and after, so it will do.
    if (all.some(({ hasMacros }) => hasMacros)) this.error ??= stale;
    return stale ? undefined : at(entry).source;
  }
}
