// Showing a value under Node.
import type { InspectOptions } from "../project/options";
import type { Fields } from "./contents";
import type { Inspect } from "./node";

declare const isObject: typeof import("./contents").isObject;
declare const isRef: typeof import("./contents").isRef;
declare const proxyKind: typeof import("./contents").proxyKind;
declare const valuesIn: typeof import("./contents").valuesIn;
declare const LIMITS: InspectOptions;
/** Set if the user has raised a limit, so that long lists and strings are to be shown whole. */
declare const IS_UNLIMITED: boolean;

export interface Survey {
  fits: boolean;
  hasReactive: boolean;
}

export function showsItself(value: object): boolean {
  const custom = Symbol.for("nodejs.util.inspect.custom");
  return !proxyKind(value) && typeof (value as Fields)[custom] === "function";
}

export function surveyValue(value: unknown, deepest: number): Survey {
  // Estimates whether the value's text fits in some tens of kilobytes, and stops as soon as it does not.
  const above: unknown[] = [];
  let room = "depth" in LIMITS ? Infinity : 60_000;
  let hasReactive = false;
  const visit = (one: unknown): void => {
    if (isRef(one)) {
      hasReactive = true;
      one = one.value;
    }
    const length = typeof one === "string" ? Math.min(one.length, 10_000) : 0;
    if (!IS_UNLIMITED || isObject(one)) room -= 9 + length;
    if (!isObject(one) || above.length > deepest || above.includes(one) || showsItself(one)) return;
    hasReactive ||= proxyKind(one) === "reactive";
    const parts = valuesIn(one, deepest - above.length);
    above.push(one);
    for (let i = 0; i < parts.length && room > 0; i++) visit(parts[i]);
    above.pop();
  };
  visit(value);
  return { fits: room > 0, hasReactive };
}

export function withoutReactivity(
  value: unknown,
  depth: number,
  above: Map<unknown, object>,
): unknown {
  // Node would show a ref's insides, and a Proxy's target, where Svelte keeps only the first state.
  // So it is given a copy of the arrays and objects, with what the program sees in them.
  const from = isRef(value) ? value.value : value;
  if (!isObject(from) || depth < 0 || proxyKind(from) === "other" || showsItself(from)) return from;
  if (above.has(from)) return above.get(from);
  const isArray = Array.isArray(from);
  if (isArray ? from.length > 1000 : {}.toString.call(from) !== "[object Object]") return from;

  const copy = isArray ? [] : (Object.create(Object.getPrototypeOf(from) as object) as object);
  above.set(from, copy);
  Reflect.ownKeys(from).forEach((key, index) => {
    const property = Object.getOwnPropertyDescriptor(from, key) as PropertyDescriptor;
    const isShown = !isArray || index < 100 || IS_UNLIMITED;
    if ("value" in property)
      property.value = isShown ? withoutReactivity(from[key], depth - 1, above) : from[key];
    Object.defineProperty(copy, key, property);
  });
  above.delete(from);
  return copy;
}

export function inspectValue(
  inspect: Inspect,
  value: unknown,
  colors: boolean,
  deepest = 8,
): string {
  // A value as text, to the greatest depth that fits. It never throws.
  const { depth: asked = deepest } = LIMITS;
  let depth = asked ?? Infinity;
  const show = (shown: unknown, customInspect: boolean): string =>
    inspect(shown, Object.assign({}, LIMITS as object, { depth, colors, customInspect }));
  let text: string;
  try {
    let survey = surveyValue(value, depth);
    while (!survey.fits && depth > 0) survey = surveyValue(value, --depth);
    text = show(survey.hasReactive ? withoutReactivity(value, depth, new Map()) : value, true);
  } catch {
    // The value's own inspect method has thrown, or a getter that Node reads.
    try {
      text = show(value, false);
    } catch {
      return "[unprintable]";
    }
  }
  const shown = IS_UNLIMITED ? text : text.slice(0, 60_000);
  const isCut = shown !== text || (depth < 8 && !("depth" in LIMITS));
  return isCut ? `${shown} (cut)` : text;
}
