// Whether the text that a host gives us is that of the file on disk.
import { textIfAny, withoutBom } from "../project/disk";

const lf = (text: string): string => withoutBom(text).replaceAll("\r\n", "\n");

/** Vite blanks the comment that names a source map. */
const essence = (text: string): string =>
  lf(text)
    .replace(/^\/\/[#@] ?sourceMappingURL=.*/gm, "")
    .trimEnd();

export const sameText = (a: string, b: string): boolean => a === b || essence(a) === essence(b);

/** The file on disk, unless there is none, or `code` is that with at most something added at its end. */
export function savedIfDifferent(path: string, code: string): string | undefined {
  const saved = textIfAny(path);
  if (saved === undefined || sameText(saved, code)) return undefined;
  return essence(saved) !== "" && lf(code).startsWith(essence(saved)) ? undefined : saved;
}
