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
import { emittedOf, OUTPUT, type Emitted } from "./emitted";

function builtAt(path: string | undefined): [Emitted, source: string] | undefined {
  if (!path || !OUTPUT.test(path) || isInstalled(path)) return undefined;
  const comment = mapCommentOf(path, look(path).content);
  const tsc = comment?.map && emittedOf(comment);
  const source = tsc && sourceOf(path, comment, tsc);
  return source ? [tsc, source] : undefined;
}

export class Libraries implements Host {
  /** Why some library's sources were not followed: they are no longer what it runs. */
  error: Error | undefined;

  readonly #sources = new Map<string, string | undefined>();

  redirects(specifier: string): boolean {
    return !isPath(specifier) || specifier.startsWith("../");
  }

  resolve(...question: Import): string | undefined {
    const entry = resolveModule(...question);
    return entry && remember(this.#sources, entry, () => this.#follow(entry));
  }

  /** From the entry's source, imports lead to other sources. So all the output behind the entry must be current. */
  #follow(entry: string): string | undefined {
    const reached = new Set<string | undefined>([entry]);
    let stale: Error | undefined;
    let hasMacros = false;
    let entrySource: string | undefined;
    for (const path of reached) {
      try {
        const [tsc, source] = builtAt(path) ?? [];
        if (!path || !tsc || !source) continue;
        if (path === entry) entrySource = source;
        hasMacros ||= importsMacros(tsc.body);
        for (const [specifier, how] of possibleImports(tsc.body))
          if (isPath(specifier)) reached.add(resolveModule(specifier, path, how));
        requireCurrent(path, tsc, source);
      } catch (error) {
        stale ??= error as Error;
      }
    }
    // The output of a library with no macros says the same before `compile` and after, so it will do.
    if (hasMacros) this.error ??= stale;
    return stale ? undefined : entrySource;
  }
}
