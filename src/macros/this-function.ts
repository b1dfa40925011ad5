import type * as t from "@babel/types";
import { UsageError } from "../diagnostics";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { inferredName, withName } from "../emit/inferred-name";
import { plainArguments } from "../source/macro-arguments";
import { declaredName, isField, isMethod } from "../source/syntax";
import { outermost, type Place } from "../source/tree";
import type { Macro, Unit } from "./macro";
import { enclosingFunction } from "./parameters";

/** The name of the variable that each function has been captured in. */
const captures = new WeakMap<Place, () => string>();

/** Names that a function can have, but that may mean something else inside it. */
const CONTEXTUAL =
  /^(?:yield|await|arguments|let|static|implements|interface|package|private|protected|public)$/;

function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** The function's own name, or its constant's, if that still means the function at `use`. */
function visibleName(fn: Place<t.Function>, use: Place): string | undefined {
  const holder = outermost(fn).parent;
  const isConstant =
    holder?.node.type === "VariableDeclarator" &&
    (holder.parent?.node as t.VariableDeclaration).kind === "const";
  const id = ("id" in fn.node && fn.node.id) || (isConstant && holder.node.id);
  if (!id || id.type !== "Identifier" || CONTEXTUAL.test(id.name)) return undefined;
  const binding = use.scope.lookup(id.name);
  const alone = binding?.declarations.length === 1 && binding.declarations[0] === id;
  return alone && !binding.reassigned ? id.name : undefined;
}

/** A member's key. One that is computed is converted once, and kept in a variable, as the member is defined. */
function captureKey(
  { source, editor }: Unit,
  member: t.Method | t.Property,
  home: Place,
): () => string | t.Identifier {
  const name = declaredName(member);
  if (name !== undefined) return () => name;
  const variable = lazy(() => editor.temporary(home, "key"));
  editor.replace(source.tree.at(member.key), (key) =>
    b.assign(b.id(variable()), editor.callHelper("propertyKey", key)),
  );
  return () => b.id(variable());
}

function captureDeclaration({ editor }: Unit, fn: Place<t.FunctionDeclaration>): () => string {
  const self = lazy(() => editor.uniqueName("_self"));
  const statement = fn.parent?.node.type.startsWith("Export") ? fn.parent : fn;
  const block = statement.parent;
  if (!block || statement.key !== "body" || statement.index < 0) {
    throw new UsageError(
      "thisFunction() cannot reach this function, because its name is hidden or reassigned; declare it in a block of its own",
      fn.node,
    );
  }
  editor.replace(fn, (node: t.FunctionDeclaration) => {
    if (node.id) {
      editor.prepend(block, b.declare("const", [b.id(self()), b.id(node.id.name)]));
    } else {
      node.id = b.id(self());
      const define = b.member(editor.global(block, "Object"), "defineProperty");
      const descriptor = b.record({ value: b.literal("default") });
      editor.prepend(
        block,
        b.statement(b.call(define, b.id(self()), b.literal("name"), descriptor)),
      );
    }
    return node;
  });
  return self;
}

function captureExpression(unit: Unit, fn: Place<t.Function>): () => string {
  const { editor } = unit;
  const { parent, key } = outermost(fn);
  const isValue =
    key === "value" && (parent?.node.type === "ObjectProperty" || isField(parent?.node));
  const isComputed = isValue && declaredName(parent.node) === undefined;
  const name = isComputed ? captureKey(unit, parent.node, parent) : () => inferredName(fn);
  const self = lazy(() => editor.temporary(fn, "self"));
  editor.replace(fn, (node: t.FunctionExpression) =>
    b.assign(b.id(self()), node.id ? node : withName(name(), node)),
  );
  return self;
}

/** `this.method` would be an override, or nothing, so the method is read as it is defined. */
function captureMethod(unit: Unit, fn: Place<t.Method>): () => string {
  const { editor } = unit;
  const { node } = fn;
  const holder = fn.parent as Place;
  const self = lazy(() => editor.temporary(holder, "self"));
  const key = captureKey(unit, node, holder);
  const keep = (from: t.Expression): t.Expression => {
    const kind = node.kind === "get" || node.kind === "set" ? node.kind : "value";
    const name = key();
    const args = [from, typeof name === "string" ? b.literal(name) : name, b.literal(kind)];
    return b.assign(b.id(self()), editor.callHelper("ownMethod", ...args));
  };

  if (node.type === "ObjectMethod") {
    editor.replace(holder, (object) => {
      const name = editor.temporary(holder, "object");
      return b.sequence(b.assign(b.id(name), object), keep(b.id(name)), b.id(name));
    });
  } else {
    editor.replace(holder, (body: t.ClassBody) => {
      const from = node.static ? b.thisValue() : b.member(b.thisValue(), "prototype");
      const block: t.StaticBlock = { type: "StaticBlock", body: [b.statement(keep(from))] };
      editor.prepend(holder, block as t.Node as t.Statement);
      return body;
    });
  }
  return self;
}

function capture(unit: Unit, fn: Place<t.Function>): () => string {
  if (fn.node.type === "FunctionDeclaration") {
    return captureDeclaration(unit, fn as Place<t.FunctionDeclaration>);
  }
  return isMethod(fn.node)
    ? captureMethod(unit, fn as Place<t.Method>)
    : captureExpression(unit, fn);
}

function reference(unit: Unit, fn: Place<t.Function>, use: Place): Build {
  const { node } = fn;
  if (node.type === "ClassPrivateMethod") {
    if (node.kind !== "method") {
      throw new UsageError(
        "thisFunction() cannot reach a private accessor, since JavaScript gives no way to; use a private method",
        use.node,
      );
    }
    const property = (): t.PrivateName => ({ type: "PrivateName", id: b.id(node.key.id.name) });
    return () => b.bare({ ...b.member(b.thisValue(), "name"), property: property() });
  }
  const name = visibleName(fn, use);
  if (name !== undefined) return () => b.id(name);
  const self = captures.get(fn) ?? capture(unit, fn);
  captures.set(fn, self);
  return () => b.id(self());
}

export const thisFunction: Macro = (call, unit) => {
  plainArguments(call, 0, 0, "thisFunction()");
  unit.editor.replace(call.place, reference(unit, enclosingFunction(call, unit), call.place));
};
