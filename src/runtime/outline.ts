// Chooses what of a value is shown. An _outline_ is a tree of the parts that may be, each with a rank:
// data before machinery, and shallow before deep. To show less is to stop at a lower rank.
//
//   { user: { id: 1 }, db: Client { pool: { size: 2 } } }     ranks: user, db, id, pool, size
import type { Fields } from "./contents";
import type { Viewer } from "./inspect";
import type { Look, Part, Role } from "./looks";

declare const draftContents: typeof import("./well-known").draftContents;
declare const hasHiddenParts: typeof import("./hidden").hasHiddenParts;
declare const hiddenLook: typeof import("./well-known").hiddenLook;
declare const isOnlyNamed: typeof import("./well-known").isOnlyNamed;
declare const isTimer: typeof import("./well-known").isTimer;
declare const nameLook: typeof import("./looks").nameLook;
declare const ordinaryLook: typeof import("./looks").ordinaryLook;
declare const prototypesOf: typeof import("./contents").prototypesOf;
declare const unproxied: typeof import("./hidden").unproxied;
declare const unref: typeof import("./contents").unref;
declare const verbatim: typeof import("./stand-ins").verbatim;
declare const wellKnownLook: typeof import("./well-known").wellKnownLook;
declare const withOwnFields: typeof import("./looks").withOwnFields;
declare const IS_UNLIMITED: boolean;

/** One value, at one place in the outline. */
export interface Spot {
  value: unknown;
  parent: Spot | undefined;
  depth: number;
  /** The greatest depth at which an object here is opened. */
  reach: number;
  /** Unset for a value that is given to the inspector as it is. */
  look?: Look | undefined;
  /** The spot above that has the same value. */
  cycle?: Spot | undefined;
  branches: { rank: number; key: Spot | undefined; value: Spot; role: Role }[];
}

export function showsItself(value: object): boolean {
  const custom = Symbol.for("nodejs.util.inspect.custom");
  return [value]
    .concat(prototypesOf(value))
    .some((one) => Object.getOwnPropertyDescriptor(one, custom));
}

export function lookOf(value: object, isInside: boolean, viewer: Viewer): Look | undefined {
  // `undefined` leaves the value to Node.
  const hides = isInside && !viewer.isDeep;
  // Node's timers have an inspect method, which lists all their insides.
  if (hides && isTimer(value)) return nameLook(value);
  if (showsItself(value)) return undefined;
  if (hasHiddenParts(value)) {
    const look = hiddenLook(value, viewer);
    return look && viewer.isDeep ? withOwnFields(look, value) : look;
  }
  const ordinary = ordinaryLook(value);
  if (viewer.isDeep && ordinary?.size !== 0) return ordinary;
  try {
    const known = wellKnownLook(value as Fields, viewer);
    if (known) return known;
  } catch {
    // It only inherits from a well-known class.
  }
  return hides && isOnlyNamed(value) ? nameLook(value) : ordinary;
}

export function reachOf(parent: Spot, role: Role, viewer: Viewer): number {
  if (role === "symbol" && !viewer.isDeep) return -1;
  if (role === "machinery") return Math.min(parent.reach, viewer.machineryDepth);
  // A document nests deeply, and its levels are short.
  return role === "markup" && parent.reach >= viewer.dataDepth ? parent.reach + 1 : parent.reach;
}

export function spotOf(
  given: unknown,
  parent: Spot | undefined,
  reach: number,
  viewer: Viewer,
): Spot {
  const depth = parent ? parent.depth + 1 : 0;
  const spot: Spot = { value: given, parent, depth, reach, branches: [] };
  const leaveToNode = (customInspect: boolean): Spot => {
    const levels = depth > reach ? -1 : Math.max(0, Math.min(reach, viewer.machineryDepth) - depth);
    const text = viewer.inspect(
      spot.value,
      Object.assign({}, viewer.options, { depth: levels, customInspect }),
    );
    viewer.room -= IS_UNLIMITED ? 0 : text.length;
    return Object.assign(spot, { value: verbatim(text) });
  };
  try {
    const value = (spot.value = unref(given));
    if (Object(value) !== value) return spot;
    const target = unproxied(value as object, viewer.inspect);
    const draft = target && target !== value && !viewer.isDeep ? draftContents(target) : undefined;
    if (draft) return spotOf(draft, parent, reach, viewer);
    if (!target) return leaveToNode(true);
    for (let above = parent; above; above = above.parent)
      if (above.value === target) spot.cycle = above;
    if (!viewer.looks.has(target)) viewer.looks.set(target, lookOf(target, depth > 0, viewer));
    spot.look = viewer.looks.get(target);
    return spot.look ? Object.assign(spot, { value: target }) : leaveToNode(true);
  } catch {
    // The value's own inspect method has thrown, or it is not what it seems to be.
    try {
      return leaveToNode(false);
    } catch {
      return Object.assign(spot, { value: verbatim("[unprintable]") });
    }
  }
}

export function costOf({ key, value }: Part): number {
  // About how many characters a part takes.
  if (IS_UNLIMITED) return Object(value) === value ? 9 : 0;
  const lengthOf = (one: unknown): number =>
    typeof one === "string" ? Math.min(one.length, 10_000) : 0;
  return 5 + lengthOf(key) + lengthOf(value);
}

export function outline(value: unknown, viewer: Viewer): { root: Spot; ranks: number } {
  const root = spotOf(value, undefined, viewer.dataDepth, viewer);
  const data = [root];
  const machinery: Spot[] = [];
  let ranks = 0;
  const add = (parent: Spot, part: unknown, role: Role): Spot => {
    const spot = spotOf(part, parent, reachOf(parent, role, viewer), viewer);
    if (!spot.cycle) (spot.reach < viewer.dataDepth ? machinery : data).push(spot);
    return spot;
  };
  for (let spot = data.shift(); spot; spot = data.shift() ?? machinery.shift()) {
    const { look } = spot;
    if (!look || spot.depth > Math.min(spot.reach, viewer.safeDepth)) continue;
    // The argument's own keys have rank 0, and so are always shown, unless there are hundreds.
    const isKept =
      spot === root && look.kind !== "list" && look.kind !== "markup" && look.size <= 300;
    for (let index = 0; index < look.size && (isKept || viewer.room > 0); index++) {
      const part = look.part(index);
      viewer.room -= costOf(part);
      spot.branches.push({
        rank: isKept ? 0 : ++ranks,
        key: "key" in part ? add(spot, part.key, part.role) : undefined,
        value: add(spot, part.value, part.role),
        role: part.role,
      });
    }
  }
  return { root, ranks };
}
