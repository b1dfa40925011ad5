// For a callee that may be a tracked function or the console's, which would print a site:
//
//   this.log.info("x")   becomes   (_log = this.log).info(..._fillArgument(["x"], 1, _unless(_log === console, site)))
import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import type { Convention } from "../proof/conventions";
import { isMember, unwrap, type Invocation } from "../source/syntax";
import type { Place } from "../source/tree";
import { wrapInChain } from "./chain";
import type { Unit } from "./unit";

/** Gives what tells, among the call's arguments, whether the console is being called. Unset if nothing can. */
export function consoleTest(
  unit: Unit,
  call: Place<Invocation>,
  part: Convention["unlessConsole"],
): Build | undefined {
  const { editor, source } = unit;
  const keep = (node: t.Node): Build | undefined => {
    if (node.type === "Super") return b.thisValue;
    const name = editor.temporary(call, "called");
    const isKept = wrapInChain(unit, source.tree.at(node), (value) => b.assign(b.id(name), value));
    return isKept ? () => b.id(name) : undefined;
  };
  const callee = unwrap(call.node.callee);
  const holder = keep(isMember(callee) ? callee.object : call.node.callee);
  if (!holder || !isMember(callee))
    return holder && (() => editor.callHelper("isConsoles", holder()));
  if (part === "receiver") return () => b.binary(holder(), "===", editor.global(call, "console"));
  const { property, computed } = callee;
  const key = (computed && keep(property)) || (() => ({ ...property }) as t.Expression);
  return () =>
    editor.callHelper("isConsoles", {
      type: "MemberExpression",
      object: holder(),
      property: key(),
      computed,
    });
}
