// Copies the functions of src/runtime into the files that need them.
import type * as t from "@babel/types";
import { remember } from "../project/maps";
import * as changed from "../runtime/changed";
import * as checks from "../runtime/checks";
import * as compare from "../runtime/compare";
import * as consoleCalls from "../runtime/console";
import * as contents from "../runtime/contents";
import * as dump from "../runtime/dump";
import * as environment from "../runtime/environment";
import * as format from "../runtime/format";
import * as hidden from "../runtime/hidden";
import * as inspect from "../runtime/inspect";
import * as loggers from "../runtime/loggers";
import * as looks from "../runtime/looks";
import * as markup from "../runtime/markup";
import * as node from "../runtime/node";
import * as outline from "../runtime/outline";
import * as pino from "../runtime/pino";
import * as portable from "../runtime/portable";
import * as self from "../runtime/self";
import * as sinks from "../runtime/sinks";
import * as sites from "../runtime/sites";
import * as standIns from "../runtime/stand-ins";
import * as wellKnown from "../runtime/well-known";
import * as winston from "../runtime/winston";
import { parseFile, treeOf } from "../source/parse";
import { isVariable } from "../source/tree";
import * as b from "./build";
import { Printer } from "./print";

const RUNTIME = {
  ...changed,
  ...checks,
  ...compare,
  ...consoleCalls,
  ...contents,
  ...dump,
  ...environment,
  ...format,
  ...hidden,
  ...inspect,
  ...loggers,
  ...looks,
  ...markup,
  ...node,
  ...outline,
  ...pino,
  ...portable,
  ...self,
  ...sinks,
  ...sites,
  ...standIns,
  ...wellKnown,
  ...winston,
};

export type HelperName = keyof typeof RUNTIME;

interface Template {
  code: string;
  declaration: t.FunctionDeclaration;
  /** The identifiers that name a helper or a global. */
  free: Set<t.Node>;
  comments: t.Comment[];
}

const templates = new Map<HelperName, Template>();

export const isHelperName = (name: string): name is HelperName => Object.hasOwn(RUNTIME, name);

/** Most of a dump's helpers serve Node's inspector, which a browser's bundle has no use for. */
export const inBrowser = (name: HelperName): HelperName =>
  name === "inspectValue" ? "inspectPlainly" : name;

function parseHelper(name: HelperName): Template {
  const code = RUNTIME[name].toString();
  const file = parseFile("helper.mjs", code);
  const tree = treeOf(file);
  const free = tree.identifiers.filter((place) => {
    const binding = place.scope.lookup(place.node.name);
    const isOwnName = place.parent?.parent === tree.root && place.key === "id";
    return isOwnName || (isVariable(place) && (!binding || binding.scope === tree.root.scope));
  });
  return {
    code,
    declaration: tree.root.node.body[0] as t.FunctionDeclaration,
    free: new Set(free.map((place) => place.node)),
    comments: file.comments ?? [],
  };
}

/** Positions would send source maps astray. A comment that follows one node also leads the next. */
const DROPPED = /^(?:start|end|loc|range|extra|trailingComments)$/;

const copies = new WeakMap<t.Node, { template: Template; links: Map<t.Node, t.Expression> }>();

/** A fresh copy of a helper, with `link` applied to its own name, other helpers' and globals. */
export function copyHelper(
  name: HelperName,
  link: (name: string) => t.Expression,
): t.FunctionDeclaration {
  const template = remember(templates, name, () => parseHelper(name));
  const links = new Map([...template.free].map((id) => [id, link((id as t.Identifier).name)]));
  const copy = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    const linked = links.get(value as t.Node);
    if (linked) return linked;
    const result: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      if (!DROPPED.test(key)) result[key] = copy((value as Record<string, unknown>)[key]);
    }
    return result;
  };
  const helper = copy(template.declaration) as t.FunctionDeclaration;
  copies.set(helper, { template, links });
  return helper;
}

/** An expression that gives a helper, and holds all the others that it needs. */
export function inlineHelper(
  name: HelperName,
  global: (name: string) => t.Expression,
): t.Expression {
  const needed = new Set([name]);
  const link = (free: string): t.Expression =>
    isHelperName(free) ? (needed.add(free), b.id(free)) : global(free);
  const declarations: t.Statement[] = [];
  for (const one of needed) declarations.push(copyHelper(one, link));
  return b.call(b.arrow([], b.block(...declarations, b.returns(b.id(name)))));
}

const textOf = (link: t.Node): string =>
  (
    new Printer(
      () => false,
      () => undefined,
    ).print(link).pieces as string[]
  ).join("");

/** The text of a copy of a helper. */
export function helperText(helper: t.Node, oneLine: boolean): string | undefined {
  const { template, links } = copies.get(helper) ?? {};
  if (!template || !links) return undefined;
  const directives = (helper as t.FunctionDeclaration).body.directives.map(
    ({ value }) => ` "${value.value}";`,
  );
  const opening = (template.declaration.body.start as number) + 1;
  const edits = [
    ...(oneLine ? template.comments : []).map(({ start, end }) => ({ start, end, text: "" })),
    ...[...links].map(([{ start, end }, link]) => ({ start, end, text: textOf(link) })),
    { start: opening, end: opening, text: directives.join("") },
  ] as { start: number; end: number; text: string }[];
  const text = edits
    .sort((a, b) => b.start - a.start)
    .reduce(
      (code, edit) => code.slice(0, edit.start) + edit.text + code.slice(edit.end),
      template.code,
    );
  return oneLine ? text.replace(/\s*\n\s*/g, " ") : text.replace(/\s*\n/g, "\n");
}
