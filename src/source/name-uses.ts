// Finds, without a tree, what a file does with the names that it imports. In
//
//   import * as Option from "./Option"; Option.map(Option.none, f);
//
// it takes the members `map` and `none`, and only ever calls the first. Whatever else looks like the name, as
// in a string, counts as a use of the whole. So it finds too much, never too little.
import { remember } from "../project/maps";

/** A comment or an import declaration, as a parser gives it. */
export interface Skipped {
  start?: number | null;
  end?: number | null;
}

/** `undefined` if the positions are not those of this text. */
function textOutside(code: string, skipped: readonly Skipped[]): string | undefined {
  const parts: string[] = [];
  let from = 0;
  for (const { start, end } of skipped.toSorted((a, b) => (a.start ?? 0) - (b.start ?? 0))) {
    if (!end || !/^(?:\/[/*]|#!|import)/.test(code.slice(start ?? 0, end))) return undefined;
    parts.push(code.slice(from, start ?? 0));
    from = Math.max(from, end);
  }
  return [...parts, code.slice(from)].join(" ");
}

/** A variable has no single dot before it, and no quote after it. Its member and a parenthesis are captured too. */
function patternFor(names: readonly string[]): RegExp {
  const anyName = names.map((name) => name.replaceAll("$", "\\$")).join("|");
  const member = String.raw`\.([\w$]+)(?![\w$\u0080-\uffff])`;
  return new RegExp(String.raw`(?<![\w$]|[^.]\.)(${anyName})(?![\w$"'])(?:${member})?(\()?`, "g");
}

/** In place of a member: the imported value itself. */
export const ITSELF = "";

/** For each member that is taken from a name, whether each use of it is a call. */
export type Uses = Map<string, boolean>;

/** The uses of each of `names`. A name is left out if it has none, or they cannot be told. */
export function usesIn(
  code: string,
  names: readonly string[],
  skipped: readonly Skipped[],
): Map<string, Uses> {
  const all = new Map<string, Uses>();
  const text = names.length > 0 ? textOutside(code, skipped) : undefined;
  // An identifier with an escape may spell any name.
  if (text === undefined || text.includes("\\u")) return all;
  for (const [, name = "", member = ITSELF, parenthesis] of text.matchAll(patternFor(names))) {
    const uses = remember(all, name, (): Uses => new Map());
    uses.set(member, parenthesis !== undefined && uses.get(member) !== false);
  }
  return all;
}
