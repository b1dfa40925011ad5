// The steps that routes are made of. Each is a text whose first character tells its kind.

/** What a call or `new` gives, and what a function is given. */
export const GIVES = "()";
export const TAKES = "parameter";

/** Any number of steps, or none. */
export const SOME_STEPS = "*";

const PROPERTY = ".";
const MEMBER = "#";
const EXPORT = ":";

/** A name that no program spells, such as that of an element, may stand for any property. */
export const ANY_PROPERTY = PROPERTY;
/** `value[key]`, which may also take any member or export. */
export const ANY_KEY = "[]";

export const property = (name: string): string =>
  name.startsWith("[") ? ANY_PROPERTY : PROPERTY + name;

/** A member of a class or a type. It is taken as a property is, but no loop and no `Object.values` finds it. */
export const member = (name: string): string =>
  name.startsWith("[") ? ANY_PROPERTY : MEMBER + name;

/** An export of a namespace. It is like a member, and is as apart from the others as a named import is. */
export const exportNamed = (key: string): string => EXPORT + key;

/** These take a route too, and then speak of its first step. */
export const isExport = (step: string): boolean => step.startsWith(EXPORT);
export const asProperty = (step: string): string =>
  isExport(step) ? PROPERTY + step.slice(1) : step;

const isNamed = (step: string): boolean => step.startsWith(MEMBER) || isExport(step);

/** Whether a function behind the step can be got by its name alone. Built-ins look into `default` and tuples. */
export const needsItsName = (step: string): boolean =>
  isNamed(step) && !/^.(?:default|\d+)$/.test(step);

/** Whether code that takes the step `taken` may go by a route's `step`. */
export function matches(step: string, taken: string): boolean {
  if (step === taken) return true;
  const isProperty = step.startsWith(PROPERTY);
  if (taken === ANY_KEY) return isProperty || isNamed(step);
  if (taken === ANY_PROPERTY) return isProperty;
  if (!taken.startsWith(PROPERTY)) return false;
  return step === ANY_PROPERTY || (isNamed(step) && step.slice(1) === taken.slice(1));
}
