// Takes out the import of `dump` once nothing uses it.
import type * as t from "@babel/types";
import type { MacroUses } from "../source/macro-uses";
import { isVariable, thisOwner, type Place, type Tree } from "../source/tree";
import { rangeOf, type Text } from "./edits";
import type { Change } from "./intent";

function isUsed(tree: Tree, id: t.Identifier): boolean {
  const binding = tree.bindingOf(id);
  const isMention = (place: Place<t.Identifier | t.JSXIdentifier>): boolean =>
    place.node.start !== id.start &&
    place.scope.lookup(id.name) === binding &&
    (isVariable(place) || /^(?:exprName|left)$/.test(place.key));
  return tree.identifiers.some((place) => place.node.name === id.name && isMention(place));
}

/** The items beside a specifier, a property of a pattern or a declarator, itself among them. */
const itemsAround = ({ parent, key }: Place): t.Node[] =>
  Reflect.get(parent?.node ?? {}, key) as t.Node[];

/** The largest piece of syntax that is there only to bind `id`. */
function holderOf(id: Place): Place {
  let at = id.parent as Place;
  while (!/Declaration$/.test(at.node.type) && (at.index < 0 || itemsAround(at).length === 1))
    at = at.parent as Place;
  return at;
}

/** Names whose use suggests that the code can tell strict mode from sloppy. */
const TELLS_MODE = /^(?:arguments|eval|freeze|seal|preventExtensions|defineProperty)$/;

/** Whether code that works as a module could work otherwise as a sloppy-mode script, or fail to be one. */
function dependsOnBeingModule(tree: Tree): boolean {
  const depends = (place: Place): boolean => {
    const { node, owner, scope } = place;
    if (node.type === "ThisExpression") return thisOwner(place)?.parent?.node.type !== "ClassBody";
    if (node.type === "FunctionDeclaration") return scope !== scope.varScope;
    return node.type === "AwaitExpression" && !owner;
  };
  return (
    tree.identifiers.some(({ node }) => TELLS_MODE.test(node.name)) ||
    tree.within(tree.root.node).some(depends)
  );
}

/**
 * The change that removes one unused binding of `dump`, or of the whole package. `isModuleAnyway` says that
 * the file is a module whatever its text is. A component's template needs the names `inTemplate`.
 */
export function importRemoval(
  text: Text,
  tree: Tree,
  uses: MacroUses,
  isModuleAnyway: boolean,
  inTemplate: ReadonlySet<string>,
): Change | undefined {
  const unused = uses.imported.find(
    ({ name, node }) =>
      /^(?:dump\b|$)/.test(name) &&
      node.type === "Identifier" &&
      !inTemplate.has(node.name) &&
      !isUsed(tree, node),
  );
  if (!unused) return undefined;
  const holder = holderOf(tree.at(unused.node));
  if (!/Declaration$/.test(holder.node.type)) return itemRemoval(text, holder);

  const isModuleSyntax = (node: t.Node): boolean => /^(?:Import|Export)/.test(node.type);
  const isLast = tree.root.node.body.filter(isModuleSyntax).every((node) => node === holder.node);
  if (isModuleSyntax(holder.node) && isLast && !isModuleAnyway && dependsOnBeingModule(tree)) {
    const [start, end] = rangeOf(holder.node);
    const edits = [{ start, end, text: `${text.commentsIn(start, end)}export {};` }];
    return {
      edits,
      node: holder.node,
      becomes: { type: "ExportNamedDeclaration", specifiers: [] },
    };
  }
  return { edits: text.removal(holder, (node) => node === holder.node), node: holder.node };
}

function itemRemoval(text: Text, item: Place): Change {
  const previous = itemsAround(item)[item.index - 1];
  const isAfterDefault =
    item.node.type === "ImportSpecifier" && previous?.type === "ImportDefaultSpecifier";
  return {
    edits: [text.itemRemoval(item.node, isAfterDefault ? undefined : previous)],
    node: item.node,
  };
}
