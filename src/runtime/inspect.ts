// Showing a value under Node: outline it, copy as much of the outline as fits, and give the copy to
// Node's inspector. So time and memory follow what is printed.
import type { InspectOptions } from "../project/options";
import type { Look } from "./looks";
import type { Inspect } from "./node";
import type { Spot } from "./outline";

declare const outline: typeof import("./outline").outline;
declare const verbatim: typeof import("./stand-ins").verbatim;
declare const withoutMarks: typeof import("./stand-ins").withoutMarks;
declare const LIMITS: InspectOptions;
/** Set if the user has raised a limit, so that long lists and strings are to be shown whole. */
declare const IS_UNLIMITED: boolean;

/** How one value is to be shown, where that is not as `dump` shows it. */
export interface Manner {
  /** As `dump.deep` does. */
  isDeep?: boolean | undefined;
  /** In the place of the usual depth. */
  depth?: number;
  /** What lies below this depth must be cut. */
  safeDepth?: number;
}

/** The settings and the state of showing one value. */
export interface Viewer {
  inspect: Inspect;
  options: object;
  isDeep: boolean;
  dataDepth: number;
  machineryDepth: number;
  safeDepth: number;
  /** About how many more characters the outline may take. */
  room: number;
  looks: Map<object, Look | undefined>;
  /** The text of a copy. */
  textOf(copy: unknown): string;
}

export function viewerOf(inspect: Inspect, colors: boolean, manner: Manner): Viewer {
  const { isDeep = false, safeDepth = Infinity } = manner;
  const { depth = 8 } = LIMITS;
  const dataDepth = manner.depth ?? depth ?? Infinity;
  const isAsked = "depth" in LIMITS;
  const options = Object.assign({}, LIMITS as object, { colors, depth: null, showHidden: false });
  return {
    inspect,
    options,
    isDeep,
    dataDepth,
    // The console stops at depth 2.
    machineryDepth: isDeep || isAsked ? dataDepth : 2,
    safeDepth,
    room: isAsked ? Infinity : isDeep || IS_UNLIMITED ? 60_000 : 20_000,
    looks: new Map(),
    textOf: (copy) => withoutMarks(inspect(copy, Object.assign({ customInspect: true }, options))),
  };
}

export function textUpTo(
  root: Spot,
  rank: number,
  viewer: Viewer,
): { text: string; cutAt: number } {
  // The text of the parts up to a rank, and the least depth at which that leaves one out.
  const cycles: Spot[] = [];
  let cutAt = Infinity;
  const isCutShut = ({ look, cycle, depth, reach, branches }: Spot): boolean =>
    !!look?.size && !cycle && depth <= reach && !branches.some((branch) => branch.rank <= rank);
  const copyOf = (spot: Spot): unknown => {
    const { look, cycle } = spot;
    if (!look) return spot.value;
    if (cycle) {
      if (!cycles.includes(cycle)) cycles.push(cycle);
      return verbatim(`[Circular *${cycles.indexOf(cycle) + 1}]`, "special");
    }
    const isReached = spot.depth <= spot.reach;
    const shown = spot.branches.filter((branch) => branch.rank <= rank);
    if (isReached && shown.length < look.size) cutAt = Math.min(cutAt, spot.depth);
    const speaks = look.kind === "markup" && spot.reach >= 0;
    if (shown.length === 0 && look.size > 0 && !speaks)
      return verbatim(`[${look.name}]`, "special");

    // After the last item that was opened, a count says as much as a long run of `[Object]`.
    if (look.kind === "list" && shown.some(({ value }) => value.branches[0] && !isCutShut(value))) {
      while (isCutShut(shown[shown.length - 1]?.value as Spot)) {
        cutAt = Math.min(cutAt, spot.depth + 1);
        shown.pop();
      }
    }
    const parts = shown.map(({ key, value, role }) => ({
      key: key && copyOf(key),
      value: copyOf(value),
      role,
    }));
    return look.copy(parts, cycles.includes(spot) ? `<ref *${cycles.indexOf(spot) + 1}> ` : "");
  };
  const text = viewer.textOf(copyOf(root));
  return { text, cutAt };
}

export function fittedText(value: unknown, viewer: Viewer): string {
  const { root, ranks } = outline(value, viewer);
  // `dump` has two screens of lines. `dump.deep` is measured in characters.
  const most = viewer.isDeep ? 60_000 : 120;
  const sizeOf = (text: string): number => (viewer.isDeep ? text : text.split("\n")).length;
  let best = textUpTo(root, ranks, viewer);
  if (!IS_UNLIMITED && sizeOf(best.text) > most) {
    // Rank 0 is shown whatever it takes. The highest rank that fits is found by halving.
    best = textUpTo(root, 0, viewer);
    const limit = Math.max(most, sizeOf(best.text));
    for (let fits = 0, tooMuch = ranks + 1; tooMuch - fits > 1;) {
      const middle = Math.floor((fits + tooMuch) / 2);
      const tried = textUpTo(root, middle, viewer);
      if (sizeOf(tried.text) > limit) {
        tooMuch = middle;
      } else {
        fits = middle;
        best = tried;
      }
    }
  }
  if (best.cutAt === Infinity) return best.text;
  const cure = viewer.isDeep || IS_UNLIMITED ? "the option inspect.depth" : "dump.deep";
  return `${best.text} (cut to fit, from depth ${best.cutAt + 1}; dump a part, or use ${cure})`;
}

export function inspectValue(
  inspect: Inspect,
  value: unknown,
  colors: boolean,
  manner: Manner = {},
): string {
  // It never throws.
  try {
    return fittedText(value, viewerOf(inspect, colors, manner));
  } catch {
    return "[unprintable]";
  }
}

export function inspectPlainly(
  inspect: Inspect,
  value: unknown,
  colors: boolean,
  manner: Manner = {},
): string {
  // For a browser's bundle that runs under Node after all. It shows what the console would.
  try {
    const depth = Math.min(manner.depth ?? 2, manner.safeDepth ?? 2);
    return inspect(value, Object.assign({ depth, colors }, LIMITS as object));
  } catch {
    return "[unprintable]";
  }
}
