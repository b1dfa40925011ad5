// What the tools after us need of generated code, read from the file that they will see.
import type * as t from "@babel/types";
import type { SourceFile } from "../source/source-file";
import { boundIdentifiers, calledName, isCall, unwrap } from "../source/syntax";
import type { Place, Tree } from "../source/tree";

/** Jest lets the factory of a `mock` use only those outer variables whose names begin with "mock". */
export const hasMockFactory = (tree: Tree): boolean =>
  tree.calls.some((call) => call.node.arguments.length > 1 && calledName(call.node) === "mock");

const MAKES_WORKLETS = /^react-native-(?:worklets|reanimated|gesture-handler)(?:\/|$)/;

/** A worklet can call only other worklets, and their plugin turns each into a constant, which is not hoisted. */
export function hasWorklets(tree: Tree): boolean {
  return (
    tree.literals.some((node) => node.type === "DirectiveLiteral" && node.value === "worklet") ||
    tree.root.node.body.some(
      (n) => n.type === "ImportDeclaration" && MAKES_WORKLETS.test(n.source.value),
    )
  );
}

const VUE_HOISTS = /^(?:define(?:Props|Emits|Options|Model)|withDefaults)$/;

/** Whether a component's compiler moves the code at `place` out of reach of what the script declares. */
export function isMovedOut({ embedding }: SourceFile, place: Place): boolean {
  for (let at = embedding && place.parent; at; at = at.parent) {
    const { node } = at;
    if (embedding?.framework === "astro" && node.type.startsWith("Export")) return true;
    // The defaults of destructured props go where the call does.
    const call = node.type === "VariableDeclarator" && node.init ? unwrap(node.init) : node;
    if (embedding?.framework === "vue" && isCall(call) && VUE_HOISTS.test(calledName(call) ?? ""))
      return true;
  }
  return false;
}

/** React Compiler gives up on a function that has `?:`, `&&` or `||` inside a `try`. */
export function isInTry(place: Place): boolean {
  for (let at = place; at.parent && at !== place.owner; at = at.parent) {
    if (at.parent.node.type === "TryStatement") return true;
  }
  return false;
}

/** The names by which React Compiler knows a component or a hook. */
const COMPONENT_NAME = /^(?:[A-Z]|use[A-Z\d]|<(?:memo|forwardRef)>)/;

/** The outermost function around `place` that React Compiler may compile. */
export function componentAround(source: SourceFile, place: Place): Place<t.Function> | undefined {
  let found: Place<t.Function> | undefined;
  for (let at = place.owner; at; at = at.owner) {
    const isPlain = /^(?:Arrow)?Function/.test(at.node.type);
    const name = isPlain ? source.names.short(at) : "";
    const isPage = name === "default" && /\.[jt]sx$/.test(source.project.extension);
    if (isPage || COMPONENT_NAME.test(name)) found = at as Place<t.Function>;
  }
  return found;
}

export const isInComponent = (source: SourceFile, place: Place): boolean =>
  componentAround(source, place) !== undefined;

/**
 * Fast Refresh keeps a hook's state while some of its text is unchanged: its initial state, and the
 * pattern that takes its result. If `place` is in that text, this gives a name for the hook.
 */
export function hookAround(place: Place): string | undefined {
  for (let at = place; at.parent; at = at.parent) {
    const { parent, key } = at;
    const declarator = [parent.node, parent.parent?.node].find(
      (n) => n?.type === "VariableDeclarator",
    );
    const hook = key === "arguments" && isCall(parent.node) && calledName(parent.node);
    const isState = hook === "useState" || hook === "useReducer";
    const isPattern = key === "id" && isCall(declarator?.init);
    if (isState || isPattern) return boundIdentifiers(declarator?.id ?? null)[0]?.name ?? "state";
  }
  return undefined;
}

/** The first letters of what a bundler may be told to replace: a global's path, or its constant. */
const REPLACEABLE =
  /(?<![\w$.])(?:(?:process|import|global|globalThis|window)(?=\.)|(?<=typeof )[\w$]{2,}|(?!JSON|URL)[A-Z_$][A-Z\d_$]+(?![\w$]))/g;

/** A plugin that replaces text does so inside strings too. These are the parts that it cannot match. */
export function unreplaceable(text: string, tree: Tree, place: Place): string[] {
  const cuts = [...text.matchAll(REPLACEABLE)]
    .filter(([name]) => tree.isGlobal(name, place))
    .map(({ index }) => index + 1);
  return [0, ...cuts].map((start, i) => text.slice(start, cuts[i]));
}
