// Checks an edited text by its tree. Each edit says what it means to do to the old tree, and the new text
// must parse to just that. So a slip with a parenthesis or a semicolon cannot reach the user's file.
import type * as t from "@babel/types";
import type { Edit } from "./edits";

export interface Change {
  edits: Edit[];
  node: t.Node;
  /** Unset if the node is to go. */
  becomes?: t.Node;
}

/** What says how a tree was written, and not what it means. */
const LAYOUT = /^(?:start|end|loc|range|extra|sourceType|\w+Comments)$/;

const isNode = (value: unknown): value is t.Node =>
  typeof value === "object" && value !== null && "type" in value;

const doesNothing = (value: unknown): boolean =>
  value === undefined || (isNode(value) && value.type === "EmptyStatement");

/** For each node of `before` that is still there, the same node in `after`. Unset if `after` is not as intended. */
export function counterparts(
  before: t.Node,
  changes: readonly Change[],
  after: t.Node,
): Map<t.Node, t.Node> | undefined {
  const intended = new Map<unknown, t.Node | undefined>(
    changes.map(({ node, becomes }) => [node, becomes]),
  );
  const changed = (value: unknown): unknown => (intended.has(value) ? intended.get(value) : value);
  const found = new Map<t.Node, t.Node>();

  const agree = (old: unknown, now: unknown): boolean => {
    const meant = changed(old);
    // Where a statement must stand, as after `if`, an empty one takes the place of a removed one.
    if (meant === undefined && old !== undefined)
      return (
        doesNothing(now) || (isNode(now) && now.type === "BlockStatement" && now.body.length === 0)
      );
    if (Array.isArray(meant) && Array.isArray(now)) {
      const olds = meant.filter((item) => !doesNothing(changed(item)));
      const nows = now.filter((item) => !doesNothing(item));
      return olds.length === nows.length && olds.every((item, i) => agree(item, nows[i]));
    }
    if (typeof meant !== "object" || typeof now !== "object" || !meant || !now)
      return meant === now;
    if (isNode(meant) && isNode(now)) found.set(meant, now);
    // A node that we have built has only the fields that matter.
    return Object.entries(meant).every(
      ([key, value]) => LAYOUT.test(key) || agree(value, Reflect.get(now, key)),
    );
  };
  return agree(before, after) ? found : undefined;
}
