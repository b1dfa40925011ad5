import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { boundIdentifiers, isNamed, realParams, withoutModifiers } from "../source/syntax";
import { enclosingParam, isVariable, type Place } from "../source/tree";
import type { Unit } from "../unit";
import { paramIndex, type Convention, type Reading } from "./conventions";
import { MovedParams } from "./move-params";
import { unknownSite } from "./site-literal";

type Slot = Convention["slots"][number];

/** The callee's side: code at the start of a tracked function that checks and keeps its site. */
export class Receiver {
  readonly #params: t.Node[];
  readonly #hasArguments: boolean;
  readonly #moved: MovedParams | undefined;
  #extraName: string | undefined;
  #slotAlias: string | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Place<t.Function>,
    readonly convention: Convention,
    readings: readonly Reading[],
  ) {
    const { source, editor } = unit;
    this.#params = realParams<t.Node>(fn.node.params);
    // React forbids `arguments` in server functions and cached functions.
    const serverSide = fn.node.async && /["']use (?:server|cache)/.test(source.code);
    this.#hasArguments = fn.node.type !== "ArrowFunctionExpression" && !serverSide;

    const last = this.#params.at(-1);
    const canPeek = this.#hasArguments && (last?.type !== "RestElement" || this.#restName());
    const early = readings.filter(({ kind, index }) =>
      kind === "slot" ? this.#slotName(index) === undefined : kind === "deep" && !canPeek,
    );
    if (early.length > 0) {
      this.#moved = new MovedParams(unit, fn, Math.min(...early.map(({ index }) => index)));
    }

    for (const slot of convention.slots) this.#guardEarlyReads(slot);
    const name = `${source.names.name(fn)} (${source.project.file})`;
    const readsArguments = convention.extra !== undefined && this.#readsArguments();
    editor.replace(fn, (node) => {
      editor.prepend(fn, ...this.#prologue(name, readsArguments));
      return node;
    });
  }

  /** The site that came as the extra argument, for use at `place`. */
  extraFrom(place: Place): Build {
    const { declared = 0, fields = [] } = this.convention.extra ?? {};
    if (this.#paramAround(place) === undefined) return () => this.#extra();
    return () => {
      const peek = this.unit.editor.callHelper("peekSite", b.id("arguments"), b.literal(declared));
      return b.logical(peek, "??", unknownSite(fields));
    };
  }

  /** The site that this function received, if it is to be had at `place`. */
  siteFrom(place: Place): Build | undefined {
    const [slot] = this.convention.slots;
    const param = this.#paramAround(place);
    if (!slot) return param === undefined || this.#hasArguments ? this.extraFrom(place) : undefined;
    if (param !== undefined && param <= slot.index) return undefined;

    const name = this.#isMoved(slot.index) ? undefined : this.#slotName(slot.index);
    if (name === undefined) return () => this.#slot(slot);
    if (param !== undefined) return () => this.#checked(slot);
    const binding = place.scope.lookup(name);
    if (binding?.scope.node === this.fn.node && !binding.reassigned) return () => b.id(name);
    return () => b.id((this.#slotAlias ??= this.unit.editor.uniqueName("_site")));
  }

  /** The index of the parameter that `place` stands in, if that is bound before the body runs. */
  #paramAround(place: Place): number | undefined {
    const param = place.owner === this.fn ? enclosingParam(place) : undefined;
    const index = param && paramIndex(this.fn.node, param.node);
    return index === undefined || this.#isMoved(index) ? undefined : index;
  }

  #isMoved(index: number): boolean {
    return index >= (this.#moved?.from ?? Infinity);
  }

  #slotName(index: number): string | undefined {
    const { left } = withoutModifiers(this.#params[index] as t.Node) as t.AssignmentPattern;
    return left.type === "Identifier" ? left.name : undefined;
  }

  #restName(): string | undefined {
    const last = this.#params.at(-1);
    const isPlain = last?.type === "RestElement" && last.argument.type === "Identifier";
    return isPlain ? (last.argument as t.Identifier).name : undefined;
  }

  #extra(): t.Identifier {
    return b.id((this.#extraName ??= this.unit.editor.uniqueName("_site")));
  }

  #slot({ index }: Slot): t.Identifier | t.MemberExpression {
    const moved = this.#moved;
    if (!moved || index < moved.from) return b.id(this.#slotName(index) ?? "");
    return b.member(b.id(moved.rest), b.literal(index - moved.restFrom));
  }

  #checked(slot: Slot): t.Expression {
    const isSite = this.unit.editor.callHelper("isSite", this.#slot(slot));
    return b.conditional(isSite, this.#slot(slot), unknownSite(slot.fields));
  }

  /** Later defaults run before the body has checked the site, so they check it themselves. */
  #guardEarlyReads(slot: Slot): void {
    const { source, editor } = this.unit;
    const name = this.#slotName(slot.index) ?? "";
    const later = this.#params.slice(slot.index + 1, this.#moved?.from);
    for (const place of later.flatMap((param) => source.tree.within(param))) {
      const { node, scope, parent, key } = place;
      if (!isNamed(node, name) || !isVariable(place as Place<t.Identifier>)) continue;
      const assigned = key === "left" && parent?.node.type === "AssignmentExpression";
      if (assigned || scope.lookup(name)?.scope.node !== this.fn.node) continue;
      editor.replace(place, () => this.#checked(slot));
    }
  }

  #readsArguments(): boolean {
    const { tree, code } = this.unit.source;
    if (!this.#hasArguments || (code !== "" && !code.includes("arguments"))) return false;
    return tree.within(this.fn.node.body).some(({ node }) => isNamed(node, "arguments"));
  }

  #prologue(name: string, readsArguments: boolean): t.Statement[] {
    const { editor } = this.unit;
    const { slots, extra } = this.convention;
    const binding = this.#moved?.apply();
    const statements: t.Statement[] = [];

    if (extra) {
      const rest = this.#moved?.rest ?? this.#restName();
      const inArguments = (): b.Argument[] => [b.id("arguments"), b.literal(extra.declared)];
      const site = rest
        ? editor.callHelper("takeSite", b.id(rest))
        : editor.callHelper("peekSite", ...inArguments());
      const fallback = b.statement(b.assign(this.#extra(), unknownSite(extra.fields)));
      statements.push(
        b.declare("let", [this.#extra(), site]),
        b.when(b.unary("!", this.#extra()), ...this.#warning(name, false), fallback),
      );
      if (readsArguments)
        statements.push(b.statement(editor.callHelper("dropSite", ...inArguments())));
    }
    for (const slot of slots) {
      const missing = b.unary("!", editor.callHelper("isSite", this.#slot(slot)));
      const warning = slot === slots[0] ? this.#warning(name, true) : [];
      statements.push(b.when(missing, ...warning, b.statement(this.#fallback(slot))));
      if (slot === slots[0] && this.#slotAlias) {
        statements.push(b.declare("const", [b.id(this.#slotAlias), this.#slot(slot)]));
      }
    }
    return binding ? [...statements, binding] : statements;
  }

  #fallback(slot: Slot): t.Expression {
    const assignment = b.assign(this.#slot(slot), unknownSite(slot.fields));
    // A parameter property is stored before this code in a base class, and after it in a subclass.
    const isProperty = this.#params[slot.index]?.type === "TSParameterProperty";
    if (!isProperty || (this.fn.parent?.parent?.node as t.Class).superClass) return assignment;
    return b.assign(b.member(b.thisValue(), this.#slotName(slot.index) ?? ""), assignment);
  }

  #warning(name: string, positional: boolean): t.Statement[] {
    if (this.unit.production) return [];
    const received = this.#hasArguments ? b.id("arguments") : this.#listArguments();
    const args = [b.literal(name), received, b.literal(positional)];
    return [b.statement(this.unit.editor.callHelper("warnIfStale", ...args))];
  }

  /** An arrow's arguments, as far as its parameters hold them. It gains a rest for any others. */
  #listArguments(): t.Expression {
    const { params } = this.fn.node;
    if (params.at(-1)?.type !== "RestElement") {
      params.push(b.rest(this.unit.editor.uniqueName("_extra")));
    }
    const list = realParams(params).flatMap((param): b.Argument[] => {
      const names = boundIdentifiers(param).map(({ name }) => b.id(name));
      const isList = param.type === "RestElement" && param.argument.type === "Identifier";
      return isList ? names.map(b.spread) : names;
    });
    return b.array(list);
  }
}
