// A route is a way from a value to a tracked function, in steps: take a property, call it, or be
// given to it as a parameter. A value carries if it has any route.
//
//   function note(site = caller()) {}     tracked
//   const log = { info: note };           .info, tracked
//   const getLog = () => log;             (), .info, tracked
//   const done = getLog().info();         no route: nothing follows the last call
//
// Long or many routes are widened. They lose their middle and keep their last step, which is the name that
// the function has been given: "some steps, .info, tracked". Where not even that is known, `ANYTHING` says that
// every step may lead to a tracked function. So a value may have routes that lead nowhere, but never lacks one.
import { remember } from "../project/maps";
import {
  ANY_KEY,
  asProperty,
  exportNamed,
  GIVES,
  isExport,
  matches,
  needsItsName,
  SOME_STEPS,
} from "./steps";

/** Each is its steps and then its end, with a NUL after every step. They are sorted, and `ANYTHING` stands alone. */
export type Routes = readonly string[];

const END = { tracked: "tracked", mark: "mark", anything: "anything" };

export const NONE: Routes = [];
export const TRACKED: Routes = [END.tracked];
/** The types `Caller` and `CallerArgs`, which make a declared function tracked. */
export const MARK: Routes = [END.mark];
export const ANYTHING: Routes = [END.anything];

const MAX_STEPS = 4;
/** A value with more routes than this is widened for what holds it. */
const MAX_HELD = 8;
const MAX_ROUTES = 48;

const GAP = `${SOME_STEPS}\0`;

/** A route's last step and its end. */
const tailOf = (route: string): string =>
  route.slice(route.lastIndexOf("\0", route.lastIndexOf("\0") - 1) + 1);

/** A route that keeps only `count` steps at its start, and its last. */
function widen(route: string, count: number): string {
  const steps = route.split("\0");
  const end = steps.pop();
  const gap = steps.indexOf(SOME_STEPS);
  if ((gap < 0 ? steps.length : gap) <= count) return route;
  const start = steps.slice(0, count);
  return [...start, end === END.anything ? end : GAP + tailOf(route)].join("\0");
}

/** Whether a wider route among `routes` already goes the same way. */
function isCovered(route: string, routes: ReadonlySet<string>): boolean {
  const tail = tailOf(route);
  const has = (wider: string): boolean => wider !== route && routes.has(wider);
  for (let at = 0; at < route.length; at = route.indexOf("\0", at) + 1 || route.length) {
    const start = route.slice(0, at);
    if (has(start + END.anything)) return true;
    if (at + tail.length <= route.length && has(start + GAP + tail)) return true;
  }
  return false;
}

/** The same ways in as few routes as say them. Each export of a namespace is bounded by itself. */
function settled(routes: ReadonlySet<string>): Routes {
  if (routes.has(END.anything)) return ANYTHING;
  if (routes.size < 2) return routes.size === 0 ? NONE : [...routes];
  const kept = [...routes].filter((route) => !isCovered(route, routes)).sort();
  if (withoutExports(kept).length <= MAX_ROUTES) return kept;
  const wide = new Set(kept.map((route) => widen(route, 0)));
  return wide.size > MAX_ROUTES ? ANYTHING : settled(wide);
}

const widened = (routes: Routes): Routes =>
  settled(new Set(routes.map((route) => widen(route, 0))));

const isSame = (a: Routes, b: Routes): boolean =>
  a.length === b.length && a.every((route, i) => route === b[i]);

/** It is the first of `all` that has these very routes, if there is one. */
function merged(all: readonly Routes[]): Routes {
  const kept = settled(new Set(all.flat()));
  return all.find((one) => isSame(one, kept)) ?? kept;
}

// Each use of a variable is a shape of its own, and all of them have the same list of routes. So what
// is made of a list is kept with it.
const unions = new WeakMap<Routes, WeakMap<Routes, Routes>>();
const followers = new WeakMap<Routes, Map<string, Routes>>();

/** It is the first of `all` itself, if the others add nothing to that. */
export function union(all: readonly Routes[]): Routes {
  const others: Routes[] = [];
  let first = NONE;
  for (const one of all) {
    if (one[0] === END.anything) return ANYTHING;
    if (first.length === 0) first = one;
    else if (one !== first && one.length > 0) others.push(one);
  }
  const [second, third] = others;
  if (!second) return first.length > 0 ? first : NONE;
  if (third) return merged([first, ...others]);
  const known = remember(unions, first, () => new WeakMap<Routes, Routes>());
  return remember(known, second, () => merged([first, second]));
}

/** The routes of a value from which `step` leads to one with `routes`. */
export function before(step: string, routes: Routes): Routes {
  if (routes.length === 0) return NONE;
  const most = step === GIVES || isExport(step) ? MAX_ROUTES : MAX_HELD;
  const held = routes.length > most ? widened(routes) : routes;
  return [...new Set(held.map((route) => widen(`${step}\0${route}`, MAX_STEPS)))].sort();
}

/** The routes of what `step` leads to from a value with `routes`. */
export function after(routes: Routes, step: string): Routes {
  if (routes.length === 0) return NONE;
  if (routes[0] === END.anything) return ANYTHING;
  const known = remember(followers, routes, () => new Map<string, Routes>());
  return remember(known, step, () => {
    const rests = new Set<string>();
    for (const route of routes) {
      const isWide = route.startsWith(GAP);
      if (isWide) rests.add(route);
      const from = isWide ? GAP.length : 0;
      const end = route.indexOf("\0", from);
      if (end >= 0 && matches(route.slice(from, end), step)) rests.add(route.slice(end + 1));
    }
    return settled(rests);
  });
}

/**
 * The routes of whatever generic code or a collection makes of a value, which is not followed. A method still
 * has to be got by its name, but any other function may turn up anywhere.
 */
export function handedOn(routes: Routes): Routes {
  const isMethod = (route: string): boolean => {
    const [step = "", end] = tailOf(route).split("\0");
    return end === END.tracked && needsItsName(step);
  };
  if (routes.length === 0) return NONE;
  return routes.every(isMethod) ? widened(routes) : ANYTHING;
}

/** Those that a namespace does not have as such. */
export const withoutExports = (routes: Routes): Routes =>
  routes.filter((route) => !isExport(route));

/** What is left of a namespace's routes for a file that takes only some `keys` from it. */
export const onlyExports = (routes: Routes, keys: readonly string[]): Routes =>
  routes.filter(
    (route) => !isExport(route) || keys.some((key) => route.startsWith(`${exportNamed(key)}\0`)),
  );

/** The routes of an object into which a namespace has been spread. */
export const asProperties = (routes: Routes): Routes =>
  routes.some(isExport) ? settled(new Set(routes.map(asProperty))) : routes;

/** Whether a call of the value may need a site. */
export const mayBeTracked = (routes: Routes): boolean =>
  routes.includes(END.tracked) || routes.includes(END.anything);

export const isSurelyOnlyTracked = (routes: Routes): boolean =>
  routes.length === 1 && routes[0] === END.tracked;

/** Whether the type may be a mark, or be props among which there is one. */
export const mayMark = (routes: Routes): boolean =>
  [...routes, ...after(routes, ANY_KEY)].some((end) => end === END.mark || end === END.anything);

/** A mark matters only in a type. A value that has that type is a site, which leads nowhere. */
export const withoutMarks = (routes: Routes): Routes =>
  routes.length === 0 ? NONE : routes.filter((route) => !route.endsWith(END.mark));
