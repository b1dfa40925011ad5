// Flow has syntax that Babel's parser lacks. Where the parser stops at some, it is rewritten as plain
// Flow, in as many characters: `x as T` loses its cast, and `component Row(` becomes `function  Row(`.
import { skipSpace } from "./text";

/** Gives the index at which a text stops being Flow. */
type ErrorFinder = (code: string) => number;

const blank = (text: string): string => text.replace(/[^\r\n]/g, " ");

const overwrite = (code: string, at: number, text: string): string =>
  code.slice(0, at) + text + code.slice(at + text.length);

/** Blanks from `at` to the end of the type that starts at `from`. */
function blankType(code: string, at: number, from: number, errorIn: ErrorFinder): string {
  // No token may follow a type in both of these places, so in one the parser stops just after it.
  const text = code.slice(from, from + 4096);
  const stopIn = (prefix: string): number => errorIn(prefix + text) - prefix.length;
  const stop = Math.min(stopIn("function f(): "), stopIn("let f: ["));
  return overwrite(code, at, blank(code.slice(at, from + stop)));
}

/** `code` without the syntax that the parser stopped at, at `stop`; or `undefined` if that is no Flow. */
export function withoutNewFlow(
  code: string,
  stop: number,
  errorIn: ErrorFinder,
  inPlace: boolean,
): string | undefined {
  const token = skipSpace(code, stop);
  // After `export` it stops at the keyword, and elsewhere at the name.
  const at =
    token + (/^(?:component|hook)\s+/.exec(code.slice(token, token + 200))?.[0].length ?? 0);
  const [before, after] = [code.slice(Math.max(0, stop - 200), at), code.slice(at, at + 200)];
  const keyword = /\b(component|hook)\s+$/.exec(before);
  if (keyword && /^[\w$]+\s*[(<]/.test(after)) {
    const start = at - keyword[0].length;
    if (keyword[1] === "component") return overwrite(code, start, "function ");
    return inPlace ? undefined : `${code.slice(0, start)}function ${code.slice(at)}`;
  }
  // A component's parameter may be renamed, as in `'data-id' as id: string`.
  const renamed = /^(?:["'][^"']*["']\s+)?as\s+(?=[\w$]+\??\s*:|[[{][^]*?[\]}]\s*:)/.exec(after);
  const name = /^as/.test(after) ? /(?<=[(,]\s*)[\w$]+\s+$/.exec(before)?.[0] : "";
  if (renamed && name !== undefined)
    return overwrite(code, at - name.length, blank(name + renamed[0]));

  const operator = /^(?:as\s+const\b|as\b|renders\b[?*]?)/.exec(after)?.[0];
  if (operator?.endsWith("const")) return overwrite(code, at, blank(operator));
  if (operator) return blankType(code, at, at + operator.length, errorIn);
  const modifier = /\brenders[?*]?\s*$/.exec(before)?.[0];
  return modifier && overwrite(code, at - modifier.length, blank(modifier));
}
