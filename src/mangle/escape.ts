// Names that a D demangler treats specially: hidden segments, templates and generated symbols.
const RESERVED = /^__(?:[STU]|ctor|dtor|init|vtbl|postblit|Class|Interface|ModuleInfo)/;
const EMPTY = "$";

/** UTF-8, extended to lone surrogates (as WTF-8 does) so that every string can be written. */
export function toBytes(text: string): number[] {
  const bytes: number[] = [];
  for (const character of text) {
    const point = character.codePointAt(0) ?? 0;
    const extra = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    bytes.push(extra === 0 ? point : ((0xff80 >> extra) & 0xff) | (point >> (6 * extra)));
    for (let i = extra - 1; i >= 0; i--) bytes.push(0x80 | ((point >> (6 * i)) & 0x3f));
  }
  return bytes;
}

/** Malformed bytes give some text that encodes differently, which is how callers refuse them. */
export function fromBytes(bytes: readonly number[]): string {
  let text = "";
  for (let i = 0; i < bytes.length;) {
    const lead = bytes[i++] ?? 0;
    const extra = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    let point = extra === 0 ? lead : lead & (0x3f >> extra);
    for (let n = 0; n < extra; n++) point = (point << 6) | ((bytes[i++] ?? 0) & 0x3f);
    text += String.fromCodePoint(Math.min(point, 0x10ffff));
  }
  return text;
}

function toHex(text: string): string {
  return toBytes(text)
    .map((byte) => "$" + byte.toString(16).padStart(2, "0"))
    .join("");
}

/** Any string as a D identifier. */
export function escapeName(name: string): string {
  if (name === "") return EMPTY;
  const escaped = name.replace(/^\d|[^A-Za-z0-9_]+/g, toHex);
  return RESERVED.test(escaped) ? toHex("_") + escaped.slice(1) : escaped;
}

export function unescapeName(identifier: string): string {
  if (identifier === EMPTY) return "";
  return identifier.replace(/(?:\$[0-9a-f]{2})+/g, (run) =>
    fromBytes(
      run
        .slice(1)
        .split("$")
        .map((hex) => parseInt(hex, 16)),
    ),
  );
}
