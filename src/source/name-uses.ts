// Finds, without a tree, which members a file takes from what it imports. In
//
//   import * as Option from "./Option"; Option.map(Option.some(1), f);
//
// those are `map` and `some`. Whatever else looks like the name, as in a string, counts as a use of the
// whole. So it finds too much, never too little.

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

/** A variable has no single dot before it, and no quote after it. Its member, if any, is captured too. */
function usesOf(names: readonly string[]): RegExp {
  const anyName = names.map((name) => name.replaceAll("$", "\\$")).join("|");
  const member = String.raw`\.([\w$]+)(?![\w$\u0080-\uffff])`;
  return new RegExp(String.raw`(?<![\w$]|[^.]\.)(${anyName})(?![\w$"'])(?:${member})?`, "g");
}

/** For each of `names` that is only ever used as `name.member`, those members. */
export function membersUsed(
  code: string,
  names: readonly string[],
  skipped: readonly Skipped[],
): Map<string, Set<string>> {
  const members = new Map<string, Set<string>>();
  const text = names.length > 0 ? textOutside(code, skipped) : undefined;
  // An identifier with an escape may spell any name.
  if (text === undefined || text.includes("\\u")) return members;
  const whole = new Set<string>();
  for (const [, name = "", member] of text.matchAll(usesOf(names))) {
    if (member === undefined) whole.add(name);
    else members.set(name, (members.get(name) ?? new Set<string>()).add(member));
  }
  for (const name of whole) members.delete(name);
  return members;
}
