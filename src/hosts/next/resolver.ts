// Resolves an import as Turbopack will: by its aliases and extensions, and for every file of a
// workspace by the application's own tsconfig.
import { join, resolve } from "node:path";
import { codeOf, type Host } from "../../modules/links";
import { look } from "../../project/disk";
import { remember } from "../../project/maps";
import { isPath, resolveWith } from "../../project/resolve-module";
import type { TurbopackSettings } from "./settings";

/** Each path or package in a value of `resolveAlias`, under whatever condition. */
const targetsOf = (value: unknown): string[] =>
  typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(targetsOf);

export function aliasedTo(specifier: string, aliases: Record<string, unknown>): string[] {
  return Object.entries(aliases).flatMap(([from, to]) => {
    const [before = "", after] = from.split("*");
    const matches =
      after === undefined
        ? specifier === from
        : specifier.startsWith(before) && specifier.endsWith(after);
    const middle = specifier.slice(before.length, specifier.length - (after?.length ?? 0));
    return matches ? targetsOf(to).map((target) => target.replace("*", () => middle)) : [];
  });
}

export const tsconfigsOfApp = (root: string, { tsconfig }: TurbopackSettings): string[] =>
  [tsconfig, "jsconfig.json"].map((name) => resolve(root, name));

/** One process serves the server's and the browser's layers, which resolve unalike. So this gives all that an import may mean. */
export function anyLayer(root: string, settings: TurbopackSettings): Host {
  const { aliases, extensions } = settings;
  const doubled = extensions.filter((extension) => extension.lastIndexOf(".") > 0);
  const tsconfig = tsconfigsOfApp(root, settings).find((path) => look(path).isFile) ?? false;
  const fromApp = join(root, "page.ts");
  const mapped = new Map<string, boolean>();
  const isMapped = (specifier: string): boolean =>
    !isPath(specifier) &&
    remember(mapped, specifier, () => {
      const found = resolveWith(tsconfig, specifier, fromApp, "import");
      return found !== resolveWith(false, specifier, fromApp, "import");
    });
  return {
    redirects: (specifier) =>
      doubled.length > 0 || aliasedTo(specifier, aliases).length > 0 || isMapped(specifier),
    resolve(specifier, importer, how) {
      const aliased = aliasedTo(specifier, aliases).map((to) =>
        isPath(to) ? resolve(root, to) : to,
      );
      const found = (aliased.length > 0 ? aliased : [specifier])
        .flatMap((name) => [name, ...doubled.map((extension) => name + extension)])
        .flatMap((name) => codeOf([name, importer, how], tsconfig));
      return found.length > 0 ? [...new Set(found)] : undefined;
    },
  };
}
