// Copies the functions of src/runtime into the files that need them.
import type * as t from "@babel/types";
import * as checks from "../runtime/checks";
import * as dump from "../runtime/dump";
import * as environment from "../runtime/environment";
import * as inspect from "../runtime/inspect";
import * as self from "../runtime/self";
import * as sinks from "../runtime/sinks";
import * as sites from "../runtime/sites";
import { parseFile, treeOf } from "../source/parse";
import { isVariable } from "../source/tree";

const RUNTIME = { ...checks, ...dump, ...environment, ...inspect, ...self, ...sinks, ...sites };

export type HelperName = keyof typeof RUNTIME;

interface Template {
  declaration: t.Node;
  /** The identifiers that name a helper or a global. */
  free: Set<unknown>;
}

const templates = new Map<HelperName, Template>();

export const isHelperName = (name: string): name is HelperName => Object.hasOwn(RUNTIME, name);

function parseHelper(name: HelperName): Template {
  const tree = treeOf(parseFile("helper.mjs", RUNTIME[name].toString()));
  const free = tree.identifiers.filter((place) => {
    const binding = place.scope.lookup(place.node.name);
    return binding ? binding.scope === tree.root.scope : isVariable(place);
  });
  return {
    declaration: tree.root.node.body[0] as t.Node,
    free: new Set(free.map((place) => place.node)),
  };
}

/** Positions would send source maps astray, and comments are for the readers of src/runtime. */
const DROPPED = /^(?:start|end|loc|range|extra|\w+Comments)$/;

/** A fresh copy of a helper, with `link` applied to its own name, other helpers' and globals. */
export function copyHelper(name: HelperName, link: (name: string) => t.Expression): t.Statement {
  const template = templates.get(name) ?? parseHelper(name);
  templates.set(name, template);
  const copy = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(copy);
    if (template.free.has(value)) return link((value as t.Identifier).name);
    const result: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      if (!DROPPED.test(key)) result[key] = copy((value as Record<string, unknown>)[key]);
    }
    return result;
  };
  return copy(template.declaration) as t.Statement;
}
