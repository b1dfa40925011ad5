// The pieces of the copy that Node's inspector is given. None of them has any of the user's code in it.
// Node prints a size after the class of a list, and an arrow after a key of a map. Where that would be
// wrong we end the word with a NUL, and `withoutMarks` takes out both.
import type { InspectOptionsStylized, Style } from "node:util";
import type { Part } from "./looks";

declare const IS_UNLIMITED: boolean;

export function verbatim(text: string, style?: string): object {
  const show = (_depth: number, options: InspectOptionsStylized): string =>
    style ? options.stylize(text, style as Style) : text;
  return { [Symbol.for("nodejs.util.inspect.custom")]: show };
}

export function lead(text: string): object {
  // A key of a map that is printed with no arrow after it.
  return verbatim(`${text}\0`);
}

export function withoutMarks(text: string): string {
  return text.replace(/\0(?: => |\(\d+\))/g, "");
}

export function more(count: number, noun: "item" | "key"): object {
  return verbatim(`${noun === "item" ? "... " : ""}${count} more ${noun}${count > 1 ? "s" : ""}`);
}

export function clipped(text: string, most: number): string {
  const left = IS_UNLIMITED ? 0 : text.length - most;
  return left > 0 ? `${text.slice(0, most)}... ${left} more characters` : text;
}

export function headed<T extends object>(copy: T, heading: string): T {
  // Gives the copy a class of its own, whose name is what Node will print before it.
  const isList = Array.isArray(copy) || copy instanceof Map || copy instanceof Set;
  const value = isList ? `${heading}\0` : heading;
  const maker = Object.defineProperty(function () {}, "name", { value });
  Object.setPrototypeOf(maker.prototype, Object.getPrototypeOf(copy) as object);
  Object.defineProperty(maker.prototype, Symbol.toStringTag, { value: "" });
  return Object.setPrototypeOf(copy, maker.prototype as object) as T;
}

export function withParts<T extends object>(copy: T, parts: Part[], total: number): T {
  const add = (key: unknown, value: unknown): T =>
    Object.defineProperty(copy, key as string, { value, enumerable: true, configurable: true });
  parts.forEach((part) => add(part.key, part.value));
  if (parts.length < total) add("...", more(total - parts.length, "key"));
  return copy;
}
