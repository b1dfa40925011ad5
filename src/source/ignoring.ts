import { LINE_END } from "./text";

const MARK = /(?:\/\/|\/\*)\s*callsite-ignore\b/;
const MARK_ALONE = new RegExp(`^\\s*\\{?${MARK.source}`);

/** Tells whether a line has a `callsite-ignore` comment, or follows one that stands alone. */
export function ignoredLines(code: string): (line: number) => boolean {
  const lines = MARK.test(code) ? code.split(LINE_END) : [];
  return (line) => MARK.test(lines[line - 1] ?? "") || MARK_ALONE.test(lines[line - 2] ?? "");
}
