import { caller } from "callsite.macro";

/** Says where it was called from. Its callers need no macro. */
export function where(site = caller()): string {
  return `${site.file}:${site.line} ${site.function}`;
}
