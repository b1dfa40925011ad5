// Lets a parameter list read an argument before its turn, with no parameter leaving the list. The
// later parameters become one pattern over the rest of the arguments, which JavaScript binds in the
// same order, at the same time and in the same scope. No array has the key `none`, so such an entry
// just binds its default:
//
//   (a, { line } = caller(), b = 1)  becomes  (a, ...{ 0: _given, none: { line } = check(_given), 1: b = 1 })
import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import { realParams } from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./unit";

interface Plan {
  /** The first parameter to gather. */
  from: number;
  /** The slots that are checked in the list: by index, the variable for the argument as it came. */
  given: ReadonlyMap<number, string>;
  hasArguments: boolean;
  /** Whether the function takes the extra last argument. */
  takesMark: boolean;
}

/** Variables for the last argument beyond the declared ones, and its index, which is -1 if none is. */
interface Last {
  index: string;
  value: string;
}

const NONE = (): t.Expression => b.unary("-", b.literal(1));

/** A parameter property or a decorator is allowed only in the list itself. */
export const canGather = (params: readonly t.Node[]): boolean =>
  !params.some(
    (p) => p.type === "TSParameterProperty" || ("decorators" in p && p.decorators?.length),
  );

export class GatheredParams {
  readonly from: number;
  readonly last: Last | undefined;
  /** The index of the parameter that the pattern begins at. Earlier ones count towards `.length`. */
  readonly #start: number;
  readonly #entries: t.ObjectPattern["properties"] = [];
  readonly #prologue: t.Statement[] = [];

  constructor(
    private readonly unit: Unit,
    private readonly fn: Place<t.Function>,
    private readonly plan: Plan,
  ) {
    this.from = plan.from;
    const params = realParams(fn.node.params);
    const optional = params.findIndex(({ type }) =>
      /^(?:AssignmentPattern|RestElement)/.test(type),
    );
    this.#start = Math.max(plan.from, optional < 0 ? params.length : optional);
    if (!canGather(params.slice(plan.from)) || !(plan.hasArguments || isFlat(params.at(-1)))) {
      throw new UsageError(
        "the call site cannot be read here without changing what the other parameters mean; take it in a plain parameter, site = caller(), and destructure in the body",
        params[plan.from],
      );
    }
    const name = (hint: string): string => unit.editor.uniqueName(hint);
    const peeks = plan.takesMark && !plan.hasArguments;
    this.last = peeks ? { index: name("_index"), value: name("_last") } : undefined;
  }

  /** Rewrites the parameter list, and gives the statements that the body must start with. */
  apply(): t.Statement[] {
    const { node } = this.fn;
    const { editor } = this.unit;
    const { from, given } = this.plan;
    editor.reshaped.add(node);
    const gathered = node.params.splice(node.params.length - realParams(node.params).length + from);
    const declared = from + gathered.filter(({ type }) => type !== "RestElement").length;
    if (this.last) this.#peek(this.last, declared - this.#start);

    gathered.map(withoutType).forEach((param, i) => {
      const index = from + i;
      const raw = given.get(index);
      if (index < this.#start) {
        const standIn = editor.uniqueName("_arg");
        node.params.push(b.id(standIn));
        this.#bind(param, b.id(standIn));
      } else if (param.type === "RestElement") {
        this.#bindRest(param.argument, index);
      } else {
        this.#take(b.literal(index - this.#start), raw ? b.id(raw) : param);
        if (raw) this.#take("none", param);
      }
    });
    node.params.push(b.rest({ type: "ObjectPattern", properties: this.#entries }));
    return this.#prologue;
  }

  #take(key: string | t.Expression, target: t.Node): void {
    this.#entries.push(b.property(key, target as t.Expression));
  }

  #bind(target: t.Node, right: t.Expression): void {
    this.#take("none", { type: "AssignmentPattern", left: target as t.Identifier, right });
  }

  /** Compilers for old targets move a computed key ahead of the pattern, unless it is a variable. */
  #takeAt(variable: string, index: t.Expression, target: t.Node): void {
    this.#bind(b.id(variable), index);
    this.#take(b.id(variable), target);
  }

  #peek({ index, value }: Last, declared: number): void {
    const count = this.unit.editor.uniqueName("_count");
    const isBeyond = b.binary(b.id(count), ">", b.literal(declared));
    const end = b.binary(b.id(count), "-", b.literal(1));
    this.#take("length", b.id(count));
    this.#takeAt(index, b.conditional(isBeyond, end, NONE()), b.id(value));
  }

  #bindRest(target: t.Node, index: number): void {
    const { editor } = this.unit;
    if (this.plan.hasArguments) {
      const args = [b.id("arguments"), b.literal(index), b.literal(this.plan.takesMark)];
      return this.#bind(target, editor.callHelper("restOfArguments", ...args));
    }
    if (target.type === "Identifier") return this.#bindNamedRest(target.name, index);
    (target as t.ArrayPattern).elements.forEach((element, i) => {
      if (element?.type === "RestElement") return this.#bindRest(element.argument, index + i);
      if (!element) return;
      const key = (): t.Expression => b.literal(index + i - this.#start);
      if (!this.last) return this.#take(key(), element);
      const isMark = b.logical(
        b.binary(b.id(this.last.index), "===", key()),
        "&&",
        editor.callHelper("isMarked", b.id(this.last.value)),
      );
      this.#takeAt(editor.uniqueName("_key"), b.conditional(isMark, NONE(), key()), element);
    });
  }

  /** A pattern's rest is an object. Nothing can read it before the body has made it an array. */
  #bindNamedRest(name: string, index: number): void {
    const { editor, source } = this.unit;
    const last = this.last ? [b.id(this.last.index), b.id(this.last.value)] : [];
    const args = [b.id(name), b.literal(index - this.#start), ...last];
    let convert: t.Expression = b.assign(b.id(name), editor.callHelper("restOfPattern", ...args));

    // If the body declares the name again, only a closure in the list can reach the parameter.
    const { scope } = source.tree.at(this.fn.node.body);
    const isHidden = source.tree.bodyDeclares(this.fn.node, name);
    if (isHidden || scope.own(name)?.declarations.length !== 1) {
      const closure = editor.uniqueName("_convert");
      this.#bind(b.id(closure), b.arrow([], convert));
      convert = isHidden ? b.call(b.id(closure)) : b.assign(b.id(name), b.call(b.id(closure)));
    }
    this.#entries.push(b.rest(b.id(name)));
    this.#prologue.push(b.statement(convert));
  }
}

/** Whether a parameter, if it is a rest, can be bound one argument at a time. */
function isFlat(param: t.Node | null | undefined): boolean {
  if (param?.type !== "RestElement" || param.argument.type === "Identifier") return true;
  return param.argument.type === "ArrayPattern" && isFlat(param.argument.elements.at(-1));
}

function withoutType(param: t.Node): t.Node {
  if (param.type === "AssignmentPattern") {
    const left = withoutType(param.left) as t.Identifier;
    return left === param.left ? param : { ...param, left };
  }
  const { typeAnnotation, optional } = param as t.Identifier;
  return typeAnnotation || optional
    ? ({ ...param, typeAnnotation: null, optional: null } as t.Node)
    : param;
}
