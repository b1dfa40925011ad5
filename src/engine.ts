// The one engine behind every entry point.
import type * as t from "@babel/types";
import { UsageError } from "./diagnostics";
import { Editor } from "./emit/editor";
import { checkMentions, macroNamed } from "./macros";
import { attempt } from "./project/file-cache";
import type { OptionSource } from "./project/options";
import { locateFile, type ProjectFile } from "./project/project-file";
import { findMacroUses, importsType, PACKAGE, type MacroUses } from "./source/macro-uses";
import { SourceFile } from "./source/source-file";
import { append, type Place, type Tree } from "./source/tree";
import { findTracked, type Reading, type Tracked } from "./proof/conventions";
import { Describer } from "./proof/describe/describer";
import { exportsTracked } from "./proof/exported";
import { fillCall } from "./passing/fill";
import { Receiver } from "./passing/receiver";
import { Modules, type HostResolver } from "./proof/resolve/modules";
import { IMPORTS } from "./proof/resolve/summaries";
import { importsNothingTracked } from "./proof/screen";
import { findTrackedCalls, type TrackedCalls } from "./proof/tracked-calls";
import type { Unit } from "./passing/unit";

/** What a host knows of one file. */
export interface Input {
  /** Empty if the host has only an AST. */
  code: string;
  filename: string | undefined;
  /** Where paths start from when no `package.json` has a name. */
  root: string;
  /** Laid over those in `package.json`; the last wins. */
  options: readonly OptionSource[];
  production: boolean;
}

export interface Findings {
  project: ProjectFile;
  calls: TrackedCalls;
  /** Unset if no other file could be consulted. */
  modules?: Modules;
}

/** A cheap test, before parsing. Every file that needs work passes it. */
export const mayNeedWork = (code: string): boolean => IMPORTS.test(code) || code.includes(PACKAGE);

/** The findings for a file that its text and its imports prove to need no work, without parsing it. */
export function screen(
  { code, filename, root, options }: Input,
  host?: HostResolver,
): Findings | undefined {
  if (code.includes(PACKAGE)) return undefined;
  // Whatever goes wrong here is reported by a compilation, which can show where.
  return attempt(() => {
    const project = locateFile(filename, root, options);
    const { path, settings } = project;
    const modules = new Modules(settings.alias, host);
    const clear =
      !path || settings.crossFile === false || importsNothingTracked(code, path, modules);
    return clear ? { project, calls: new Map(), modules } : undefined;
  });
}

/** Reads a file, then finds its tracked calls, then edits its AST. Only the last step changes it. */
export class Compilation {
  readonly source: SourceFile;
  readonly uses: MacroUses;
  readonly #tracked: Tracked;
  readonly #describer: Describer;

  /** `specifier` is how the file names this package, if not by its name. */
  constructor(
    tree: Tree,
    private readonly input: Input,
    specifier?: string,
  ) {
    this.uses = findMacroUses(tree, specifier);
    checkMentions(this.uses);
    try {
      this.source = new SourceFile(
        input.code,
        tree,
        locateFile(input.filename, input.root, input.options),
      );
    } catch (error) {
      if (error instanceof UsageError) error.node ??= this.uses.imports[0]?.node;
      throw error;
    }
    this.#tracked = findTracked(tree, this.uses);
    this.#describer = new Describer(this.source.project.path, tree, this.uses, this.#tracked);
  }

  findLocalCalls(): Findings {
    const { project } = this.source;
    if (this.#tracked.conventions.size === 0) return { project, calls: new Map() };
    return { project, calls: findTrackedCalls(this.#describer, undefined) };
  }

  findCalls(host?: HostResolver): Findings {
    const { project } = this.source;
    const { crossFile, alias } = project.settings;
    if (crossFile === false) return this.findLocalCalls();
    const modules = new Modules(alias, host);
    return { project, calls: findTrackedCalls(this.#describer, modules), modules };
  }

  exportsTracked(): boolean {
    return this.#tracked.conventions.size > 0 && exportsTracked(this.#describer);
  }

  /** Edits the AST in place. Gives `undefined` if there was nothing to edit. */
  expand({ calls }: Findings): Editor | undefined {
    const { source, uses } = this;
    const editor = new Editor(source);
    const { production } = this.input;
    const receivers = new Map<t.Node, Receiver>();
    const unit: Unit = {
      source,
      uses,
      editor,
      production,
      tracked: this.#tracked,
      receivers,
    };

    const readings = new Map<Place<t.Function>, Reading[]>();
    for (const reading of unit.tracked.readings.values()) append(readings, reading.fn, reading);
    for (const [fn, ofFunction] of readings) {
      const convention = unit.tracked.conventions.get(fn.node);
      if (convention) receivers.set(fn.node, new Receiver(unit, fn, convention, ofFunction));
    }
    for (const [call, convention] of calls) fillCall(unit, call, convention);
    for (const call of [...uses.calls.values()].sort((a, b) => a.place.order - b.place.order)) {
      editor.expands(call.place);
      macroNamed({ name: call.name, node: call.place.node })(call, unit);
    }
    for (const place of uses.imports) removeImport(unit, place);
    return editor.apply() ? editor : undefined;
  }
}

/** Types stay imported, as `import type`, for whatever strips them later. */
function removeImport({ editor, source }: Unit, place: Place): void {
  const { node } = place;
  const types = node.type === "ImportDeclaration" ? node.specifiers.filter(importsType) : [];
  if (types.length === 0 || !/ts/.test(source.project.extension)) return editor.remove(place);
  editor.replace(place, (declaration: t.ImportDeclaration) => {
    for (const specifier of types) Object.assign(specifier, { importKind: null });
    return Object.assign(declaration, { specifiers: types, importKind: "type" });
  });
}
