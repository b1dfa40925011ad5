// Judges an installed package without parsing it. It can carry only if some file that its entry leads
// to names this package, so we follow whatever looks like an import, and look for the name.
import { isBuiltin } from "node:module";
import { dirname, extname, join } from "node:path";
import { currentRound, memo, unrecorded, type Answer } from "../project/answers";
import { Entry } from "../project/cache";
import { allHold, sealsOf, textIfAny, type Seals } from "../project/disk";
import { isCompilable } from "../project/kinds";
import { remember } from "../project/maps";
import { isInstalled, PACKAGE, packageOf, REACT } from "../project/package";
import { codeOf, isDefinitelyTyped, pathsOf, type Import } from "../modules/links";
import { isBundle, Script } from "../modules/scripts";
import { possibleImports, type Reference } from "../source/record";

/** A package's files change with its manifest. An entry that has no more than this many is held to each. */
const FEW_FILES = 8;

interface Scanned {
  namesUs: boolean;
  imports: string[];
}

/** Packages share much, so these are kept for as long as the `grounds` of all the judgements that they served. */
const scanned = new Map<string, Scanned>();
const located = new Map<string, string[]>();
const grounds = new Map<string, string>();
let checkedIn = currentRound();

function forgetIfChanged(): void {
  if (checkedIn === currentRound()) return;
  checkedIn = currentRound();
  if (!unrecorded(() => allHold([...grounds])))
    for (const known of [scanned, located, grounds]) known.clear();
}

function scan(path: string): Scanned {
  const text = textIfAny(path) ?? "";
  const references = isBundle(path, text) ? [] : possibleImports(text);
  const locate = ([specifier, how]: Reference): string[] =>
    remember(located, `${dirname(path)}\0${extname(path)}\0${how}\0${specifier}`, () => {
      if (REACT.test(specifier) || isBuiltin(specifier)) return [];
      const question: Import = [specifier, path, how];
      return pathsOf(question, codeOf(question)).filter(
        (found) => isCompilable(found) && !isDefinitelyTyped(found),
      );
    });
  const namesUs = references.some(([specifier]) => specifier === PACKAGE);
  return { namesUs, imports: namesUs ? [] : references.flatMap(locate) };
}

function search(entry: string): { mayCarry: boolean; seals: Seals } {
  forgetIfChanged();
  scanned.delete(entry);
  const files = new Set([entry]);
  let mayCarry = false;
  for (const path of files) {
    const { namesUs, imports } = remember(scanned, path, () => unrecorded(() => scan(path)));
    // A file of the project can change at any time.
    if ((mayCarry = namesUs || !isInstalled(path))) break;
    for (const next of imports) files.add(next);
  }
  const packages = new Set([...files].flatMap((path) => packageOf(path) ?? []));
  const manifests = [...packages].map((folder) => join(folder, "package.json"));
  const seals = sealsOf([...(files.size > FEW_FILES ? [entry] : files), ...manifests]);
  for (const [path, seal] of seals) grounds.set(path, seal);
  return { mayCarry, seals };
}

const judgements = new WeakMap<Script, Answer<boolean>>();

/** Whether it belongs to an installed package that cannot carry. */
export const isLibrary = (script: Script): boolean =>
  isInstalled(script.path) &&
  memo(judgements, script, () => {
    const entry = new Entry<ReturnType<typeof search>>(script.path, "installed");
    let found = entry.read();
    if (!found || !allHold(found.seals)) entry.write((found = search(script.path)));
    return !found.mayCarry;
  });
