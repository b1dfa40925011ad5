// Code that runs only sometimes, in forms that React Compiler and coverage tools take in their stride.
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isInTry } from "../emit/neighbours";
import { isUnused, type Place } from "../source/tree";
import type { Unit } from "./macro";

/**
 * Inside a `try`, turns the statement of a call that has become `a && b` or `a ? void 0 : b`, perhaps
 * after some assignments, into an `if`. Gives whether it will.
 */
export function planIf({ editor }: Unit, call: Place): boolean {
  const statement = isUnused(call) && isInTry(call) ? call.parent : undefined;
  if (!statement) return false;
  editor.replace(statement, ({ expression }: t.ExpressionStatement) => {
    const steps = expression.type === "SequenceExpression" ? expression.expressions : [expression];
    const last = steps.at(-1) as t.ConditionalExpression | t.LogicalExpression;
    const branch =
      last.type === "LogicalExpression"
        ? b.when(last.left, b.statement(last.right))
        : b.when(b.unary("!", last.test), b.statement(last.alternate));
    // In a block, so that no `else` of the user's is taken for its own.
    return b.block(...steps.slice(0, -1).map(b.statement), branch);
  });
  return true;
}
