// An annotation is about whatever follows it, so an edit must never give it something else to be about.
import type * as t from "@babel/types";
import { claimsPurity, isAnnotation } from "../source/annotations";
import { isInvocation } from "../source/syntax";
import type { Place } from "../source/tree";

/** The place, and those around it that begin where it does, up to a call, which has its own claims. */
function startingWith(place: Place): Place[] {
  const found = [place];
  for (let at = place.parent; at && at.node.start === place.node.start; at = at.parent) {
    if (isInvocation(at.node)) return [];
    found.push(at);
  }
  return found;
}

/** The claims that a macro's call is pure. What it expands to may be some other call. */
export const claimsAbout = (call: Place): t.Comment[] =>
  startingWith(call).flatMap(({ node }) => node.leadingComments?.filter(claimsPurity) ?? []);

/** The annotations that go when a statement does. */
export const annotationsOf = ({ node }: Place): t.Comment[] =>
  node.leadingComments?.filter(isAnnotation) ?? [];

/** Babel's parser also attaches a comment to the node before it, which would print it. */
export function detach(comments: ReadonlySet<t.Comment>, near: Iterable<Place>): void {
  for (const { node, parent, key, index } of [...near].flatMap(startingWith)) {
    const siblings = index < 0 ? [] : (Reflect.get(parent?.node ?? {}, key) as t.Node[]);
    const directives = parent && "directives" in parent.node ? parent.node.directives : [];
    for (const holder of [node, siblings[index - 1], directives.at(-1)]) {
      for (const side of ["leadingComments", "trailingComments"] as const) {
        if (holder?.[side]) holder[side] = holder[side].filter((one) => !comments.has(one));
      }
    }
  }
}
