// The options that say how values are shown. They are written into the helpers as literals.
import type * as t from "@babel/types";
import { DEFAULT_PREFIX, NO_BREAKS, type Options } from "../project/options";
import * as b from "./build";

/** Node's defaults. */
const MAX_ITEMS = 100;
const MAX_CHARACTERS = 10_000;

function limitsOf({ inspect = {} }: Options): t.Expression {
  // However wide a line may be, Node breaks long arrays and deep objects unless it is `compact`.
  const limits = { ...inspect, ...(inspect.breakLength === NO_BREAKS && { compact: true }) };
  return b.object(Object.entries(limits).map(([key, value]) => b.property(key, b.literal(value))));
}

function isLifted({ inspect = {} }: Options): boolean {
  const { depth, maxArrayLength = 0, maxStringLength = 0 } = inspect;
  return (
    depth !== undefined ||
    (maxArrayLength ?? Infinity) > MAX_ITEMS ||
    (maxStringLength ?? Infinity) > MAX_CHARACTERS
  );
}

/** The value of a constant that src/runtime declares, if `name` is one. */
export function styleConstant(name: string, options: Options): t.Expression | undefined {
  if (name === "DUMP_STREAM") return b.literal(options.dumpStream ?? "stdout");
  if (name === "PREFIX") return b.literal(options.prefix ?? DEFAULT_PREFIX);
  if (name === "IS_UNLIMITED") return b.literal(isLifted(options));
  return name === "LIMITS" ? limitsOf(options) : undefined;
}
