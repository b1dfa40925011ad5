// Finds the macros through the file's own bindings. babel-plugin-macros' `references` lose some
// imports, and are stale after another plugin has run.
import type * as t from "@babel/types";
import { forEachReporting, UsageError } from "../diagnostics";
import { PACKAGE } from "../project/package";
import type { Binding } from "./scope";
import {
  calledName,
  importedModule,
  isCall,
  isMember,
  keyName,
  memberName,
  requiredModule,
  stringValue,
  type Call,
} from "./syntax";
import { isVariable, outermost, type Place, type Tree } from "./tree";

/** The package's exports that are only types. */
const TYPES = new Set([
  ...["Site", "SiteFields", "Field", "Caller", "CallerArgs", "Macros"],
  ...["Dump", "DumpRecord", "Level", "Log", "LogRecord", "LogSink"],
]);

/** What tsc puts around the `require` of a default or a namespace import. */
const INTEROP = /^__import(?:Default|Star)$/;

/** A mention of a macro. `name` is dotted, as in `dump.record`, and empty for the whole package. */
export interface Mention {
  name: string;
  node: t.Node;
}

export interface MacroCall {
  name: string;
  place: Place<Call>;
}

/** Whether this is one of the forms of `dump` that print. `dump.record` is not. */
export const isPrinting = ({ name }: { name: string }): boolean =>
  /^dump(?:\.(?:deep|changed|changed\.by|steps|time))?$/.test(name);

/** How many of a dump's arguments come before the values that it returns. */
export const keysOf = ({ name }: MacroCall): number => (name === "dump.changed.by" ? 1 : 0);

export interface MacroUses {
  calls: Map<t.Node, MacroCall>;
  imported: Mention[];
  /** Mentions that are not calls. Each is an error. */
  uncalled: Mention[];
  /** The imports, declarators and statements that only bring macros in. */
  imports: Place[];
}

const isTypeOnly = (node: { importKind?: string | null }): boolean =>
  node.importKind === "type" || node.importKind === "typeof";

export function importsType(specifier: t.ImportDeclaration["specifiers"][number]): boolean {
  return (
    specifier.type === "ImportSpecifier" &&
    (isTypeOnly(specifier) || TYPES.has(keyName(specifier.imported) ?? ""))
  );
}

function join(name: string, member: string): string {
  if (name !== "") return `${name}.${member}`;
  return member === "default" ? "" : member;
}

class Finder {
  readonly uses: MacroUses = { calls: new Map(), imported: [], uncalled: [], imports: [] };
  readonly #pending = new Map<Binding | undefined, Mention & { local: string }>();

  constructor(
    private readonly tree: Tree,
    private readonly specifiers: readonly (string | undefined)[],
    globalDump: boolean,
  ) {
    const users = tree.literals.flatMap((node) => this.#moduleUser(node) ?? []);
    forEachReporting(users, (place) => this.#readImport(place));
    for (const place of globalDump ? tree.identifiers : []) {
      if (place.node.name === "dump" && isVariable(place) && !place.scope.lookup("dump"))
        this.#follow(place, "dump", false);
    }
    // Following one binding can add more: `const { dump } = callsite`.
    while (this.#pending.size > 0) this.#followPending();
  }

  /** The declaration or call that a string naming the package belongs to. */
  #moduleUser(literal: t.Node): Place | undefined {
    const isTemplate = literal.type === "TemplateElement";
    const value = isTemplate ? literal.value.cooked : stringValue(literal);
    if (value === undefined || !this.specifiers.includes(value)) return undefined;
    const { parent } = this.tree.at(literal);
    return isTemplate ? parent?.parent : parent;
  }

  #readImport(place: Place): void {
    const { node, parent } = place;
    if (node.type === "ImportDeclaration") {
      if (isTypeOnly(node)) return;
      this.uses.imports.push(place);
      for (const specifier of node.specifiers.filter((s) => !importsType(s))) {
        const name = specifier.type === "ImportSpecifier" ? keyName(specifier.imported) : "default";
        this.#bind(specifier.local, join("", name ?? ""));
      }
    } else if (node.type === "TSExternalModuleReference") {
      if (parent?.node.type !== "TSImportEqualsDeclaration" || isTypeOnly(parent.node)) return;
      this.uses.imports.push(parent);
      this.#bind(parent.node.id, "");
    } else if (this.specifiers.includes(requiredModule(node) ?? "")) {
      if (parent?.node.type === "ExpressionStatement") this.uses.imports.push(parent);
      else this.#follow(place, "", true);
    } else if (this.specifiers.includes(importedModule(node) ?? "")) {
      throw new UsageError(
        `macros are expanded at compile time, so import() cannot load them; write import { … } from "${PACKAGE}"`,
        node,
      );
    } else if (reexportsValues(node)) {
      throw new UsageError(
        `macros cannot be re-exported, because each is expanded in the file that imports it; import them from "${PACKAGE}" there (types can be, with export type)`,
        node,
      );
    }
  }

  #bind(pattern: t.Node, name: string): void {
    this.uses.imported.push({ name, node: pattern });
    if (pattern.type === "Identifier") {
      this.#pending.set(this.tree.bindingOf(pattern), { name, node: pattern, local: pattern.name });
      return;
    }
    for (const part of pattern.type === "ObjectPattern" ? pattern.properties : [pattern]) {
      const key = part.type === "ObjectProperty" ? keyName(part.key, part.computed) : undefined;
      if (part.type !== "ObjectProperty" || key === undefined) {
        throw new UsageError(
          `macros are found at compile time, so each must be named plainly, as in const { dump } = require("${PACKAGE}")`,
          part,
        );
      }
      this.#bind(part.value, join(name, key));
    }
  }

  #followPending(): void {
    const bindings = new Map(this.#pending);
    const locals = new Set([...bindings.values()].map(({ local }) => local));
    this.#pending.clear();
    for (const place of this.tree.identifiers) {
      const { node, scope, parent } = place;
      if (!locals.has(node.name) || !isVariable(place)) continue;
      const macro = bindings.get(scope.lookup(node.name));
      if (macro && macro.node !== node && parent?.node.type !== "ImportSpecifier") {
        this.#follow(place, macro.name, macro.name === "");
      }
    }
  }

  #follow(start: Place, name: string, mayDeclare: boolean): void {
    const { node, parent, key } = outermost(start);
    const member = key === "object" && isMember(parent?.node) ? memberName(parent.node) : undefined;
    if (parent && member !== undefined) {
      this.#follow(parent, join(name, member), mayDeclare);
    } else if (parent && isDetached(parent.node, node)) {
      this.#follow(parent, name, false);
    } else if (name === "" && isCall(parent?.node) && INTEROP.test(calledName(parent.node) ?? "")) {
      this.#follow(parent, name, mayDeclare);
    } else if (key === "callee" && isCall(parent?.node)) {
      this.uses.calls.set(parent.node, { name, place: parent as Place<Call> });
    } else if (
      mayDeclare &&
      parent?.node.type === "VariableDeclarator" &&
      parent.parent?.parent?.node.type !== "ExportNamedDeclaration"
    ) {
      this.uses.imports.push(parent);
      this.#bind(parent.node.id, name);
    } else {
      this.uses.uncalled.push({ name, node });
    }
  }
}

/** `(0, macros.dump)`, as compilers write an import that they have turned into `require`. */
function isDetached(holder: t.Node, node: t.Node): boolean {
  const [first, last, more] = holder.type === "SequenceExpression" ? holder.expressions : [];
  return first?.type === "NumericLiteral" && last === node && !more;
}

function reexportsValues(node: t.Node): boolean {
  if (node.type === "ExportAllDeclaration") return node.exportKind !== "type";
  if (node.type !== "ExportNamedDeclaration" || node.exportKind === "type") return false;
  return node.specifiers.some(
    (s) => s.type !== "ExportSpecifier" || (s.exportKind !== "type" && !TYPES.has(s.local.name)),
  );
}

export interface Naming {
  /** Another specifier that names this package, such as a relative path to `macro.js`. */
  specifier?: string | undefined;
  /** Whether `dump` is the macro wherever that name is not bound. */
  globalDump?: boolean;
}

export function findMacroUses(
  tree: Tree,
  { specifier, globalDump = false }: Naming = {},
): MacroUses {
  return new Finder(tree, [PACKAGE, specifier ?? PACKAGE], globalDump).uses;
}
