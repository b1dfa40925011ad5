import { demangle, MAX_LENGTH } from "./index.js";

/** `shop/src/cart:Cart.total`. A name cannot bring a line break or terminal escape into a log. */
export function readable(name: string): string | undefined {
  const parts = demangle(name);
  if (!parts) return undefined;
  const text = parts.segments.length > 0 ? `${parts.module}:${parts.function}` : parts.module;
  return text.replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

const WORD = /[\w$]/;
/** A name starts a word, or follows a terminal's colour code. */
const NAME = /(?<=^|[^\w$]|\[[\d;]{0,20}m)_D[\w$]+/g;
/** Enough to hold back a colour code along with the word after it. */
const CONTEXT = 24;

/** Latin-1 maps bytes to characters one to one, so whatever is not a name passes unchanged. */
function replaceNames(text: string, from: number): Buffer {
  const replaced = text.replace(NAME, (name, at: number) =>
    at < from ? name : Buffer.from(readable(name) ?? name).toString("latin1"),
  );
  return Buffer.from(replaced.slice(from), "latin1");
}

/** Demangles the names in a stream. It holds back only a last word that may be a name's start. */
export async function* demangleStream(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let written = "";
  let held = "";
  for await (const chunk of chunks) {
    const text = held + chunk.toString("latin1");
    let word = text.length;
    while (word > 0 && WORD.test(text.charAt(word - 1))) word--;
    const mayBeName =
      text.length - word <= MAX_LENGTH + CONTEXT &&
      /_(?:D|$)/.test(text.slice(word, word + CONTEXT));
    const end = mayBeName ? word : text.length;
    const ready = written + text.slice(0, end);
    yield replaceNames(ready, written.length);
    written = ready.slice(-CONTEXT);
    held = text.slice(end);
  }
  yield replaceNames(written + held, written.length);
}
