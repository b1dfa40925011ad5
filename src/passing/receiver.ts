// The callee's side: a tracked function checks what it was given, with no branch of its own.
//
//   function note(text, site = caller()) {}
//   function note(text, site = undefined) { site = siteOrUnknown(site); }
import type * as t from "@babel/types";
import * as b from "../emit/build";
import type { Build } from "../emit/editor";
import { boundIdentifiers, declaredName, realParams, withoutModifiers } from "../source/syntax";
import { enclosingParam, isAssigned, type Place } from "../source/tree";
import type { ReceivedSite, Unit } from "./unit";
import { paramIndex, type Convention, type PassedField, type Reading } from "../proof/conventions";
import { canGather, GatheredParams } from "./gather-params";
import { isServerFunction, usesOfArguments, warnIfCached } from "./function-facts";
import { blanks } from "./site-literal";

type Slot = Convention["slots"][number];

export class Receiver implements ReceivedSite {
  readonly #params: t.Node[];
  /** Whether our code may use `arguments`, in the list and in the body. */
  readonly #hasArguments: boolean;
  /** Where the user's code reads it, if it would find the extra argument there. */
  readonly #argumentUses: Place[];
  /** For each slot that must be checked in the list, the variable for the argument as it came. */
  readonly #given = new Map<number, string>();
  readonly #gathered: GatheredParams | undefined;
  #extraName: string | undefined;
  #slotAlias: string | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Place<t.Function>,
    readonly convention: Convention,
    readings: readonly Reading[],
  ) {
    const { source, editor } = unit;
    const { slots, extra } = convention;
    this.#params = realParams<t.Node>(fn.node.params);
    this.#argumentUses = extra ? usesOfArguments(source.tree, fn) : [];
    const hasArguments = (this.#hasArguments =
      fn.node.type !== "ArrowFunctionExpression" &&
      !isServerFunction(fn) &&
      !source.tree.at(fn.node.body).scope.own("arguments") &&
      !source.tree.bodyDeclares(fn.node, "arguments"));
    warnIfCached(source, fn);

    for (const slot of slots) this.#planSlot(slot);
    const early = [...this.#given.keys()];
    const rest = this.#restName();
    const bodyLacksRest = rest === undefined || source.tree.bodyDeclares(fn.node, rest);
    if (extra && extra.declared < this.#params.length && bodyLacksRest) early.push(extra.declared);
    for (const { kind, index } of readings) if (kind === "deep" && !hasArguments) early.push(index);
    if (early.length > 0) {
      const plan = { from: Math.min(...early), given: this.#given, takesMark: !!extra };
      this.#gathered = new GatheredParams(unit, fn, { ...plan, hasArguments });
    }

    for (const place of this.#argumentUses.filter((use) => this.#isInList(use))) {
      editor.replace(place, () => this.#fromArguments("realArguments"));
    }
    const name = `${source.names.name(fn)} (${source.home.file})`;
    editor.replace(fn, (node) => {
      editor.prepend(fn, ...this.#prologue(name));
      return node;
    });
  }

  slotDefault(index: number, place: Place): t.Expression {
    const slot = this.convention.slots.find((one) => one.index === index) as Slot;
    return this.#given.has(index) ? this.#checked(slot) : this.unit.editor.undefined(place);
  }

  extraFrom(place: Place): Build {
    const fields = this.convention.extra?.fields ?? [];
    if (this.#paramAround(place) === undefined) return () => this.#extra();
    return () => this.#orUnknown(this.#peekExtra(), fields);
  }

  siteFrom(place: Place): Build | undefined {
    const [slot] = this.convention.slots;
    const param = this.#paramAround(place);
    const prop = this.#propName(place);
    if (prop !== undefined) return () => this.#orUnknown(b.id(prop), []);
    if (!slot) {
      if (!this.convention.extra) return undefined;
      const canPeek =
        this.#hasArguments || (param ?? Infinity) >= (this.#gathered?.from ?? Infinity);
      return canPeek ? this.extraFrom(place) : undefined;
    }
    if (param !== undefined && param <= slot.index) return undefined;
    if (param !== undefined || this.#given.has(slot.index)) return () => this.#checked(slot);

    const name = this.#slotName(slot.index) ?? "";
    const binding = place.scope.lookup(name);
    if (binding?.scope.node === this.fn.node && !binding.reassigned) return () => b.id(name);
    return () => b.id((this.#slotAlias ??= this.unit.editor.uniqueName("_site")));
  }

  /** The body checks a slot, unless something in the list needs it first or the body hides it. */
  #planSlot(slot: Slot): void {
    const { source, editor } = this.unit;
    const name = this.#slotName(slot.index);
    const uses = this.#params
      .flatMap((param) => (name === undefined ? [] : source.tree.usesOf(name, param)))
      .filter(({ scope }) => scope.lookup(name ?? "")?.scope.node === this.fn.node)
      .filter(({ key, parent }) => key !== "left" || parent?.node !== this.#slotParam(slot.index));
    const isRead = (use: Place): boolean => !isAssigned(use);
    // A default in the list is a branch that is never taken; one in the pattern always is.
    const isSimple =
      !this.unit.instrumented && uses.every((use) => use.owner === this.fn && isRead(use));
    const mustGather = name === undefined || source.tree.bodyDeclares(this.fn.node, name);
    if (mustGather || (!isSimple && canGather(this.#params.slice(slot.index)))) {
      this.#given.set(slot.index, editor.uniqueName("_given"));
    } else {
      for (const use of uses.filter(isRead)) editor.replace(use, () => this.#checked(slot));
    }
  }

  /** The index of the parameter that `place` stands in, and not inside another function there. */
  #paramAround(place: Place): number | undefined {
    const param = place.owner === this.fn ? enclosingParam(place) : undefined;
    return param && paramIndex(this.fn.node, param.node);
  }

  #isInList({ order }: Place): boolean {
    const { tree } = this.unit.source;
    return this.#params.some((param) => order <= tree.at(param).order);
  }

  /** The variable of a component's site, if that is its name at `place`. */
  #propName(place: Place): string | undefined {
    const [first] = this.#params;
    const pattern = first?.type === "AssignmentPattern" ? first.left : first;
    const name = this.convention.props?.[0]?.name;
    const entry =
      pattern?.type === "ObjectPattern" && name !== undefined
        ? pattern.properties.find(
            (one) => one.type === "ObjectProperty" && declaredName(one) === name,
          )
        : undefined;
    const [id] = boundIdentifiers(entry ?? null);
    const isVisible =
      id && !enclosingParam(place) && place.scope.lookup(id.name)?.scope.node === this.fn.node;
    return isVisible ? id.name : undefined;
  }

  #slotParam(index: number): t.AssignmentPattern {
    return withoutModifiers(this.#params[index] as t.Node) as t.AssignmentPattern;
  }

  #slotName(index: number): string | undefined {
    const { left } = this.#slotParam(index);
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

  /** The variable that holds a slot's argument. */
  #slot({ index }: Slot): t.Identifier {
    return b.id(this.#given.get(index) ?? this.#slotName(index) ?? "");
  }

  #checked(slot: Slot): t.Expression {
    return this.#orUnknown(this.#slot(slot), slot.fields);
  }

  #orUnknown(site: t.Expression, fields: readonly PassedField[]): t.Expression {
    const extra = fields.filter((field) => field !== "parent");
    const args = extra.length > 0 ? [site, blanks(extra)] : [site];
    return this.unit.editor.callHelper("siteOrUnknown", ...args);
  }

  #fromArguments(helper: "realArguments" | "keptSite" | "peekSite"): t.Expression {
    const declared = b.literal(this.convention.extra?.declared);
    return this.unit.editor.callHelper(helper, b.id("arguments"), declared);
  }

  #peekExtra(): t.Expression {
    const last = this.#gathered?.last;
    if (last) return this.unit.editor.callHelper("markedSite", b.id(last.value));
    return this.#fromArguments(this.#argumentUses.length > 0 ? "keptSite" : "peekSite");
  }

  #prologue(name: string): t.Statement[] {
    const { editor } = this.unit;
    const { slots, extra } = this.convention;
    const statements = this.#gathered?.apply() ?? [];

    if (extra) {
      const rest = this.#gathered ? undefined : this.#restName();
      const taken = rest === undefined ? undefined : editor.callHelper("takeSite", b.id(rest));
      const peeks = !taken || (this.#hasArguments && this.#argumentUses.length > 0);
      if (taken && peeks) statements.push(b.statement(taken));
      const site = this.#fresh(peeks ? this.#peekExtra() : taken, name, false);
      statements.push(b.declare("const", [this.#extra(), this.#orUnknown(site, extra.fields)]));
    }
    for (const slot of slots) {
      const isFirst = slot === slots[0];
      const site = isFirst ? this.#fresh(this.#slot(slot), name, true) : this.#slot(slot);
      if (!this.#given.has(slot.index)) statements.push(b.statement(this.#store(slot, site)));
      else if (site.type !== "Identifier") statements.push(b.statement(site));
      if (isFirst && this.#slotAlias) {
        statements.push(b.declare("const", [b.id(this.#slotAlias), this.#slot(slot)]));
      }
    }
    return statements;
  }

  #store(slot: Slot, site: t.Expression): t.Expression {
    const assignment = b.assign(this.#slot(slot), this.#orUnknown(site, slot.fields));
    // A parameter property is stored before this code in a base class, and after it in a subclass.
    const isProperty = this.#params[slot.index]?.type === "TSParameterProperty";
    if (!isProperty || (this.fn.parent?.parent?.node as t.Class).superClass) return assignment;
    return b.assign(b.member(b.thisValue(), this.#slotName(slot.index) ?? ""), assignment);
  }

  /** `site`, with the check for a caller from a stale cache. */
  #fresh(site: t.Expression, name: string, positional: boolean): t.Expression {
    if (this.unit.production) return site;
    const received = this.#hasArguments ? [b.id("arguments")] : this.#listArguments();
    const args = [site, b.literal(name), b.literal(positional), ...received];
    return this.unit.editor.callHelper("checkFresh", ...args);
  }

  /** An arrow's arguments, as far as its parameters hold them. It gains a rest for any others. */
  #listArguments(): t.Expression[] {
    const { params } = this.fn.node;
    if (params.at(-1)?.type !== "RestElement") {
      params.push(b.rest(b.id(this.unit.editor.uniqueName("_extra"))));
    }
    const names = realParams(params).flatMap(boundIdentifiers);
    const list = names
      .filter(({ name }) => !this.unit.source.tree.bodyDeclares(this.fn.node, name))
      .map(({ name }) => b.id(name));
    const hasList = (params.at(-1) as t.RestElement).argument.type === "Identifier";
    return hasList ? [b.array(list.slice(0, -1)), ...list.slice(-1)] : [b.array(list)];
  }
}
