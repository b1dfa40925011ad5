// A tree of a very large file takes as much memory as its AST. If the file needs no proof, and its
// macros read nothing but their own surroundings, the statements that have none need not be entered.
import type * as t from "@babel/types";
import type { Place } from "./tree";

/** In characters. */
export const LARGE = 256 * 1024;

/** Whether a tree may leave out all of a node's children but its name. It is asked from the top down. */
export type Pruning = (place: Place) => boolean;

const LOCAL_MACRO = /^(?:dump|here|log)$/;
/** What looks beyond a macro's surroundings. */
const LOOKS_FURTHER = /[."'`]\s*(?:steps|mangled)\b/;
/** Nothing in these declares a name for the code around them. */
const CLOSED = /^(?:Function|Class)Declaration$|Expression$|^JSX/;

/** The names that the macros have in the file, if each comes by a plain import. */
function macroNames(code: string, { body }: t.Program): string[] | undefined {
  const imports = body.filter(
    (node): node is t.ImportDeclaration =>
      node.type === "ImportDeclaration" && node.source.value === "callsite.macro",
  );
  const specifiers = imports.flatMap((node) => node.specifiers);
  const isLocal = (one: t.Node): boolean =>
    one.type === "ImportSpecifier" && "name" in one.imported && LOCAL_MACRO.test(one.imported.name);
  const isAll = imports.length === code.match(/callsite\.macro/g)?.length;
  return isAll && specifiers.every(isLocal) ? specifiers.map(({ local }) => local.name) : undefined;
}

export function pruningOf(code: string, program: t.Program): Pruning | undefined {
  const names =
    code.length < LARGE || LOOKS_FURTHER.test(code) ? undefined : macroNames(code, program);
  if (!names) return undefined;
  // The last three bear on how helpers are named and written, or may spell a macro's name.
  const words = [...names.map((name) => name.replaceAll("$", "\\$")), "mock", "worklet", "\\\\u"];
  const hits = Array.from(code.matchAll(new RegExp(words.join("|"), "g")), ({ index }) => index);
  const hasHit = ({ start, end }: t.Node): boolean => {
    if (typeof start !== "number" || typeof end !== "number") return true;
    let [low, high] = [0, hits.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((hits[middle] as number) < start) low = middle + 1;
      else high = middle;
    }
    return (hits[low] ?? Infinity) < end;
  };
  const isMacroCall = (node: t.Node): boolean => "callee" in node && hasHit(node.callee);

  return (place) => {
    if (!CLOSED.test(place.node.type) || hasHit(place.node)) return false;
    let isApart = false;
    for (let at: Place | undefined = place; at; at = at.parent) {
      if (at.key === "params" || isMacroCall(at.node)) return false;
      isApart ||=
        at.index >= 0 && /^(?:body|elements|properties)$/.test(at.key) && !hasHit(at.node);
    }
    return isApart;
  };
}
