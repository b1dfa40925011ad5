// Users store these names, so the format (docs/mangling.md) can only ever be added to.
import { escapeName, fromBytes, toBytes, unescapeName } from "./escape.js";
import { joinSegments, segmentsOf, type NameParts, type NameSegment } from "./parts.js";

export type { NameParts, NameSegment };

/** The longest name that `mangle` writes and `demangle` reads, in characters. */
export const MAX_LENGTH = 65_536;

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mjs", ".cjs", ".mts", ".cts", ""];
const OTHER_EXTENSION = "9";
const INSTANCE = "0";

const identifier = (text: string): string => `${text.length}${text}`;
const named = (name: string): string => identifier(escapeName(name));
/** D demanglers print nothing for a segment of the form `__S<digits>`. */
const hidden = (digits: string | number): string => identifier(`__S${digits}`);

function writeExtension(extension: string): string {
  const known = EXTENSIONS.indexOf(extension);
  if (known >= 0) return known === 0 ? "" : hidden(known);
  const bytes = toBytes(extension).map((byte) => String(byte).padStart(3, "0"));
  return hidden(OTHER_EXTENSION + bytes.join(""));
}

function readExtension(digits = "0"): string {
  if (!digits.startsWith(OTHER_EXTENSION)) return EXTENSIONS[Number(digits)] ?? "";
  return fromBytes((digits.slice(1).match(/\d{3}/g) ?? []).map(Number));
}

function write(parts: NameParts): string {
  const folders = parts.module.split("/").map(named);
  const file = folders.pop() ?? "";
  const module = `_D${folders.join("")}${writeExtension(parts.extension ?? ".ts")}${file}`;
  const segments = segmentsOf(parts);
  const last = segments.length - 1;
  if (last < 0) return `${module}Z`;
  const path = segments.map(
    ({ name, instance, ordinal }, i) =>
      (instance && i < last ? hidden(INSTANCE) : "") +
      (ordinal ? hidden(ordinal) : "") +
      named(name),
  );
  return `${module}0${path.join("")}${segments[last]?.instance ? "M" : ""}FZv`;
}

/** Reads length-prefixed names from `start`, each with the hidden segments in front of it. */
function readNames(
  text: string,
  start: number,
): { names: { name: string; marks: string[] }[]; end: number } {
  const names = [];
  const length = /[1-9]\d{0,5}/y;
  let marks: string[] = [];
  let end = start;
  for (;;) {
    length.lastIndex = end;
    const digits = length.exec(text)?.[0];
    if (digits === undefined) return { names, end };
    const from = end + digits.length;
    end = from + Number(digits);
    const word = text.slice(from, end);
    if (/^__S\d{1,15}$|^__S9\d+$/.test(word)) {
      marks.push(word.slice("__S".length));
    } else {
      names.push({ name: unescapeName(word), marks });
      marks = [];
    }
  }
}

/**
 * Writes the symbol of a function or module. `mangle(demangle(name))` is `name`.
 *
 * @throws RangeError if the name would be longer than `MAX_LENGTH`.
 */
export function mangle(parts: NameParts): string {
  const name = write(parts);
  if (name.length > MAX_LENGTH) {
    throw new RangeError(`a mangled name may have ${MAX_LENGTH} characters, not ${name.length}`);
  }
  return name;
}

/** Reads a name written by `mangledName()` or `mangle`. Anything else gives `undefined`. */
export function demangle(name: string): Required<NameParts> | undefined {
  if (typeof name !== "string" || name.length > MAX_LENGTH || !/^_D[\w$]+$/.test(name)) {
    return undefined;
  }
  const module = readNames(name, "_D".length);
  const { names: path, end } = readNames(name, module.end + 1);
  const segments = path.map(({ name: text, marks }, i): NameSegment => {
    const instance = i === path.length - 1 ? name[end] === "M" : marks.includes(INSTANCE);
    const ordinal = Number(marks.at(-1) ?? 0);
    return { name: text, ...(instance && { instance }), ...(ordinal > 0 && { ordinal }) };
  });
  const parts = {
    module: module.names.map((part) => part.name).join("/"),
    function: joinSegments(segments),
    extension: readExtension(module.names.at(-1)?.marks[0]),
    segments,
  };
  // Each name has one spelling, so writing it back finds every kind of malformed input.
  return write(parts) === name ? parts : undefined;
}
