import type * as t from "@babel/types";
import { declaredName } from "../../source/syntax";
import { derive, isInert, UNKNOWN, type Heir } from "../shapes";
import type { Describer } from "./describer";
import { describeValue } from "./expressions";
import { describeReference } from "./types";

function describeHeir(d: Describer, node: t.Class): Heir[] {
  const supertypes = [
    derive("instance", describeValue(d, node.superClass)),
    ...(node.implements ?? []).map((type) =>
      "expression" in type ? describeReference(d, type, type.expression) : UNKNOWN,
    ),
  ].filter((shape) => !isInert(shape));
  if (supertypes.length === 0) return [];
  const methods = node.body.body.flatMap(
    (member) =>
      ("key" in member && !("static" in member && member.static) && declaredName(member)) || [],
  );
  return [{ name: node.id?.name ?? "a class", shape: describeValue(d, node), supertypes, methods }];
}

/** The file's classes that extend or implement something that can be described. */
export const describeHeirs = (d: Describer): Heir[] =>
  d.tree.classes.flatMap((node) => describeHeir(d, node));
