// Which of a file's imports carry.
import { PACKAGE } from "../project/package";
import { WHOLE } from "../source/record";
import { TRACKED, type Source } from "./flow";

/** The package's exports that make a function tracked, mark a parameter, or need a callee proven. */
const TRACKING =
  /^(?:caller(?:Of)?|asCaller|currentFunction|mangledName|Caller(?:Args)?|default|\*)$/;

export const isTracking = (name: string): boolean => TRACKING.test(name);

/** The names that carry, by the specifier that they are imported from. */
export type Carrying = ReadonlyMap<string, readonly string[]>;

export function carries(carrying: Carrying, [specifier, name]: Source): boolean {
  if (specifier === PACKAGE) return name === TRACKED || isTracking(name);
  const names = carrying.get(specifier) ?? [];
  return names.some((one) => one === name || one === WHOLE || name === WHOLE);
}
