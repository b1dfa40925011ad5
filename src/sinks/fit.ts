// The one walk that the sinks make over a value. It turns the value into what the logger can write,
// and if that is over the budget, tries again with less of it. What needs no change is not copied.
import {
  errorData,
  hasToJson,
  httpData,
  isError,
  isObject,
  isRef,
  tagOf,
  unref,
  type Fields,
} from "./values.js";

export interface SinkOptions {
  /** About how many characters one value may take before it is cut. Default 65,536. */
  maxLength?: number;
}

/**
 * What a logger makes of a value by itself. One that is `"live"` has its own rules, and redacts by
 * path, so a value is only ever cut. `"json"` cannot write an error, a map or a set. `"plain"` takes
 * nothing but plain data.
 */
export type Dialect = "live" | "json" | "plain";

type Rung = readonly [depth: number, items: number, share: number];

const CUT = "[cut]";
const MAX_LENGTH = 65_536;
/** A record may take as much as this many values. After that, each field gets `SCRAP` characters. */
const VALUES_IN_RECORD = 4;
const SCRAP = 256;

/** `share` is the part of the budget that one string may have. At the first, nothing may be cut. */
const WHOLE: Rung = [200, Infinity, Infinity];
const LADDER: readonly Rung[] = [
  WHOLE,
  [16, 1000, 1 / 2],
  [8, 100, 1 / 16],
  [6, 50, 1 / 64],
  [4, 30, 1 / 128],
  [3, 20, 1 / 256],
  [2, 20, 1 / 512],
  [1, 20, 1 / 512],
];

export const cutText = (text: string, most = MAX_LENGTH): string =>
  text.length > most ? `${text.slice(0, most)}${CUT}` : text;

class Walk {
  /** Whether a value stands for another, which a live logger would not know. */
  hasRefs = false;
  readonly #above: object[] = [];
  readonly #mostCharacters: number;

  constructor(
    private readonly dialect: Dialect,
    private readonly rung: Rung,
    /** Below 0, the result is of no use. */
    public left: number,
  ) {
    this.#mostCharacters = left * rung[2];
  }

  value(given: unknown, depth: number): unknown {
    if (!isObject(given)) return this.#leaf(given);
    this.left -= 4;
    if (this.#above.includes(given)) return this.#leaf("[Circular]");
    if (this.#above.length > 2 * WHOLE[0]) return this.#cut();
    this.#above.push(given);
    try {
      return this.#object(given, depth);
    } catch {
      return this.#leaf("[unprintable]");
    } finally {
      this.#above.pop();
    }
  }

  #leaf(value: unknown): unknown {
    const isForeign = this.dialect === "plain" && /^(?:bigint|symbol|function)$/.test(typeof value);
    const text = typeof value === "function" ? `[Function: ${value.name}]` : value;
    const data = isForeign ? String(text) : value;
    const shown = typeof data === "string" ? cutText(data, this.#mostCharacters) : data;
    this.left -= typeof shown === "string" ? shown.length + 3 : 6;
    return shown;
  }

  #cut(count?: number): string {
    this.left -= this.rung === WHOLE ? Infinity : 8;
    return count === undefined ? CUT : `[cut: ${count} more]`;
  }

  #object(value: Fields, depth: number): unknown {
    const { dialect } = this;
    const isWrapped: boolean = isRef(value);
    if (isWrapped) return ((this.hasRefs = true), this.value(unref(value), depth));
    if (ArrayBuffer.isView(value)) {
      if (value.byteLength * 4 > this.#mostCharacters) return this.#cut(value.byteLength);
      this.left -= value.byteLength * 4;
      return dialect !== "plain" || tagOf(value) === "Uint8Array"
        ? value
        : Array.from(value as never, (item) => this.#leaf(item));
    }
    if (hasToJson(value)) return this.#byToJson(value, depth);
    const data =
      dialect === "live"
        ? undefined
        : isError(value)
          ? errorData(value)
          : dialect === "plain"
            ? httpData(value)
            : undefined;
    if (depth >= this.rung[0]) return this.#cut();
    if (data) return this.#fields(data as Fields, depth + 1);
    if (Array.isArray(value)) return this.#list(value, value.length, depth + 1);
    const tag = tagOf(value);
    return tag === "Map" || tag === "Set"
      ? this.#collection(value as never, tag, depth + 1)
      : this.#fields(value, depth + 1);
  }

  #byToJson(value: { toJSON(): unknown }, depth: number): unknown {
    const data = value.toJSON();
    const shown =
      data === value ? this.#fields(data as Fields, depth + 1) : this.value(data, depth);
    // A logger redacts before it calls `toJSON`, so a part of the result could hold a secret.
    if (this.dialect === "live") return shown === data || this.rung === WHOLE ? value : CUT;
    return shown === data && this.dialect === "json" ? value : shown;
  }

  #list(items: Iterable<unknown>, count: number, depth: number): unknown[] {
    const shown: unknown[] = [];
    let isSame = Array.isArray(items) && this.dialect !== "plain";
    for (const item of items) {
      if (this.left < 0 || shown.length >= this.rung[1])
        return [...shown, this.#cut(count - shown.length)];
      const one = this.value(item, depth);
      isSame &&= Object.is(one, item);
      shown.push(one);
    }
    return isSame ? (items as unknown[]) : shown;
  }

  #collection(value: Map<unknown, unknown>, tag: "Map" | "Set", depth: number): unknown {
    const items = this.#list(value, value.size, tag === "Map" ? depth - 1 : depth);
    const pairs = (): [unknown, unknown][] =>
      items.map((item) => (Array.isArray(item) ? item : [CUT, item]) as never);
    if (this.dialect === "live") return tag === "Map" ? new Map(pairs()) : new Set(items);
    const isTable =
      this.dialect === "json" && tag === "Map" && pairs().every(([key]) => typeof key === "string");
    return isTable ? Object.fromEntries(pairs()) : items;
  }

  #fields(value: Fields, depth: number): Fields {
    const isPlain = this.dialect === "plain";
    // Some formatters show an error's hidden properties.
    const keys = isError(value) ? Object.getOwnPropertyNames(value) : Object.keys(value);
    const shown: [string, unknown][] = [];
    let isSame = !isPlain;
    for (const key of keys) {
      if (this.left < 0 || shown.length >= this.rung[1]) {
        shown.push([CUT, this.#cut(keys.length - shown.length)]);
        isSame = false;
        break;
      }
      const item = value[key];
      const one = this.value(item, depth);
      this.left -= key.length + 3;
      isSame &&= Object.is(one, item);
      shown.push([key, one]);
    }
    if (isPlain) return Object.fromEntries(shown);
    if (isSame) return value;
    const copy = Object.create(Object.getPrototypeOf(value) as object) as Fields;
    for (const [key, one] of shown) {
      const enumerable = key === CUT || Object.prototype.propertyIsEnumerable.call(value, key);
      Object.defineProperty(copy, key, {
        value: one,
        enumerable,
        writable: true,
        configurable: true,
      });
    }
    return copy;
  }
}

/** What is shown of a value, and what it costs: its characters, or `most` if it had to be cut. */
function measured(value: unknown, dialect: Dialect, most: number): [unknown, number] {
  if (typeof value === "string") return [cutText(value, most), Math.min(value.length, most)];
  if (typeof value === "number") return [value, 6];
  most = Math.min(most, Number.MAX_SAFE_INTEGER);
  for (const rung of LADDER) {
    const walk = new Walk(dialect, rung, most);
    const shown = walk.value(value, 0);
    const isAsItWas = rung === WHOLE && dialect === "live" && !walk.hasRefs;
    if (walk.left >= 0)
      return [isAsItWas ? value : shown, rung === WHOLE ? most - walk.left : most];
  }
  return [CUT, most];
}

export const fit = (value: unknown, dialect: Dialect, most = MAX_LENGTH): unknown =>
  measured(value, dialect, most)[0];

/** `fit`, for each field but those that are to `skip`. `fields` is not changed. */
export function fitFields(
  fields: Fields,
  dialect: Dialect,
  most = MAX_LENGTH,
  skip?: object,
): Fields {
  let result = fields;
  let left = most * VALUES_IN_RECORD;
  const keys = Object.keys(fields);
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] as string;
    if (left < -most) {
      const kept = keys.slice(0, i).map((one): [string, unknown] => [one, result[one]]);
      return { ...Object.fromEntries(kept), [CUT]: `[cut: ${keys.length - i} more]` };
    }
    if (skip && key in skip) continue;
    const value = fields[key];
    const [shown, spent] = measured(value, dialect, left > 0 ? most : SCRAP);
    left -= key.length + spent + 4;
    if (Object.is(shown, value)) continue;
    if (result === fields) result = { ...fields };
    Object.defineProperty(result, key, { value: shown });
  }
  return result;
}
