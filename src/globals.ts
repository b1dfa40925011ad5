// The types for the option `globalDump`. Name this module in tsconfig's `types`, or import it in a `.d.ts` file.
import type { Dump } from "./api";

declare global {
  /** Prints expressions with their text and place: `[src/cart.ts:12:5 Cart.total] a = 1, b = 'x'`. */
  const dump: Dump;
}
