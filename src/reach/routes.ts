// A route is a way from a value to a tracked function, in steps: take a property, call it, or be
// given to it as a parameter. A value carries if it has any route.
//
//   function note(site = caller()) {}     tracked
//   const log = { info: note };           .info, tracked
//   const getLog = () => log;             (), .info, tracked
//   const done = getLog().info();         no route: nothing follows the last call
//
// Long or many routes are cut short by `ANYTHING`, which says that every step from there may lead to a
// tracked function. So a value may have routes that lead nowhere, but never lacks one.

/** Each is its steps and then its end, with a NUL after every step. They are sorted, and `ANYTHING` stands alone. */
export type Routes = readonly string[];

const END = { tracked: "tracked", mark: "mark", anything: "anything" };

export const NONE: Routes = [];
export const TRACKED: Routes = [END.tracked];
/** The types `Caller` and `CallerArgs`, which make a declared function tracked. */
export const MARK: Routes = [END.mark];
export const ANYTHING: Routes = [END.anything];

/** What a call or `new` gives, and what a function is given. */
export const GIVES = "()";
export const TAKES = "parameter";
export const ANY_PROPERTY = ".";

/** A name that no program spells, such as that of an element, may stand for any property. */
export const property = (name: string): string =>
  name.startsWith("[") ? ANY_PROPERTY : `.${name}`;

const MAX_STEPS = 4;
/** A value with more routes than this gives only `ANYTHING` to what holds it. */
const MAX_HELD = 8;
const MAX_ROUTES = 48;

/** Whether a shorter route among `routes` already ends in `ANYTHING` on the way. */
function isCovered(route: string, routes: ReadonlySet<string>): boolean {
  for (let end = route.indexOf("\0"); end >= 0; end = route.indexOf("\0", end + 1)) {
    const open = route.slice(0, end + 1) + END.anything;
    if (open !== route && routes.has(open)) return true;
  }
  return false;
}

/** It is the first of `all` itself, if the others add nothing to that. */
export function union(all: readonly Routes[]): Routes {
  let first = NONE;
  let routes: Set<string> | undefined;
  for (const one of all) {
    if (one[0] === END.anything) return ANYTHING;
    if (first.length === 0) first = one;
    if (one === first || one.length === 0) continue;
    routes ??= new Set(first);
    for (const route of one) routes.add(route);
  }
  if (!routes || routes.size === first.length) return first.length > 0 ? first : NONE;
  const kept = [...routes].filter((route) => !isCovered(route, routes)).sort();
  if (kept.length > MAX_ROUTES) return ANYTHING;
  return kept.length === first.length && kept.every((one, i) => one === first[i]) ? first : kept;
}

function shortened(route: string): string {
  const steps = route.split("\0");
  return steps.length > MAX_STEPS + 1
    ? [...steps.slice(0, MAX_STEPS), END.anything].join("\0")
    : route;
}

/** The routes of a value from which `step` leads to one with `routes`. */
export function before(step: string, routes: Routes): Routes {
  if (routes.length === 0) return NONE;
  const held = routes.length > MAX_HELD && step !== GIVES ? ANYTHING : routes;
  return [...new Set(held.map((route) => shortened(`${step}\0${route}`)))].sort();
}

/** The routes of what `step` leads to from a value with `routes`. */
export function after(routes: Routes, step: string): Routes {
  if (routes.length === 0) return NONE;
  if (routes[0] === END.anything) return ANYTHING;
  const isProperty = step.startsWith(ANY_PROPERTY);
  const matches = (first: string): boolean =>
    first === step ||
    (isProperty && first === ANY_PROPERTY) ||
    (step === ANY_PROPERTY && first.startsWith(ANY_PROPERTY));
  const rests = routes.flatMap((route) => {
    const end = route.indexOf("\0");
    return end >= 0 && matches(route.slice(0, end)) ? [[route.slice(end + 1)]] : [];
  });
  return union(rests);
}

/** Whether a call of the value may need a site. */
export const mayBeTracked = (routes: Routes): boolean =>
  routes.includes(END.tracked) || routes.includes(END.anything);

export const isSurelyOnlyTracked = (routes: Routes): boolean =>
  routes.length === 1 && routes[0] === END.tracked;

/** Whether the type may be a mark, or be props among which there is one. */
export const mayMark = (routes: Routes): boolean =>
  [...routes, ...after(routes, ANY_PROPERTY)].some(
    (end) => end === END.mark || end === END.anything,
  );

/** A mark matters only in a type. A value that has that type is a site, which leads nowhere. */
export const withoutMarks = (routes: Routes): Routes =>
  routes.length === 0 ? NONE : routes.filter((route) => !route.endsWith(END.mark));
