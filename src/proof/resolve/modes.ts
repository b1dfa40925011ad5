// The evaluator has two modes, which ask different questions. These are all the rules in which they differ.
//
//   const log: Log = options.quiet ? console : new Logger();
//
// - A proof asks what `log.info` surely is. One option that is unknown makes the whole unknown, and
//   then the declared type, `Log`, is used instead.
// - A witness asks what it might be. It keeps every value that it can see, here the console's method
//   and the logger's, and also those that calls pass in and that subclasses put in their place.
import type { CallShape, Shape } from "../shapes";

/** What the file's calls pass to a parameter, or to the setter of what a built-in has made. */
export type Passed = (to: string | CallShape) => Iterable<Shape>;

export interface Mode {
  /** Whether all that a value may be is kept, beside what is unknown. If not, the best account of it wins. */
  readonly keepsEveryOption: boolean;
  /** Whether a type argument that the user wrote stands for the values that are given. */
  readonly trustsTypeArguments: boolean;
  /** Whether a member may be a subclass's override, or what was written to another value of its type. */
  readonly seesReplacements: boolean;
  /** Whether `table[key] = value` gives its value to every member. If not, it at most makes one unknown. */
  readonly followsUnnamedWrites: boolean;
  /** Whether a cycle is gone round again, to see what flows through it. If not, what it found is forgotten. */
  readonly lapsCycles: boolean;
  /** Past this many steps for one callee it gives up, and the call gets no site. */
  readonly maxSteps: number;
  readonly passed: Passed;
}

export const PROOF: Mode = {
  keepsEveryOption: false,
  trustsTypeArguments: true,
  seesReplacements: false,
  followsUnnamedWrites: false,
  lapsCycles: false,
  maxSteps: Infinity,
  passed: () => [],
};

export const witnessMode = (passed: Passed = () => []): Mode => ({
  keepsEveryOption: true,
  trustsTypeArguments: false,
  seesReplacements: true,
  followsUnnamedWrites: true,
  lapsCycles: true,
  maxSteps: 1_000_000,
  passed,
});
