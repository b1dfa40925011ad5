// The one engine behind every entry point: read a file, prove which of its calls are tracked, then
// plan and apply the edits. Each step takes what the one before it gave, and only the last changes the AST.
import type * as t from "@babel/types";
import { UsageError } from "./diagnostics";
import { Editor, type Changes } from "./emit/editor";
import { checkMentions, macroNamed } from "./macros";
import { checkTemplate } from "./macros/template";
import { fillCall } from "./passing/fill";
import { fillElement, fillTemplate } from "./passing/fill-tags";
import { Receiver } from "./passing/receiver";
import type { Mode, Unit } from "./passing/unit";
import { append } from "./project/maps";
import { locateFile, type ProjectFile } from "./project/project-file";
import { findTracked, type Reading } from "./proof/conventions";
import { Describer } from "./proof/describe/describer";
import { describerOf } from "./proof/describe/summarize";
import { findTrackedCalls, type TrackedCalls } from "./proof/tracked-calls";
import { carriersIn } from "./reach/callees";
import { Inquiry, type Subject } from "./reach/inquiry";
import { Verdict } from "./reach/verdict";
import { findMacroUses, importsType } from "./source/macro-uses";
import { Origins, type Upstream } from "./source/origins";
import { parseMain, type Program } from "./source/programs";
import { SourceFile } from "./source/source-file";
import type { Place } from "./source/tree";

/** What a host knows of one file. `code` is empty if the host has only an AST. */
export interface Input extends Mode, Subject {
  /** Set if `code` is, or may be, another tool's output. */
  readonly upstream?: Upstream | undefined;
}

export interface ReadFile {
  readonly source: SourceFile;
  readonly describer: Describer;
}

/** `specifier` is how the file names this package, if not by its name. */
export function read({ tree, embedding }: Program, input: Input, specifier?: string): ReadFile {
  const uses = findMacroUses(tree, specifier);
  checkMentions(uses);
  let project: ProjectFile;
  try {
    project = locateFile(input.filename, input.root, input.options);
  } catch (error) {
    if (error instanceof UsageError) error.node ??= uses.imports[0]?.node;
    throw error;
  }
  const { code, root, upstream = {} } = input;
  const { path } = project;
  const origins =
    path !== undefined && (upstream.map || upstream.saved !== undefined)
      ? new Origins({ path, root, code }, upstream, parseMain)
      : undefined;
  const source = new SourceFile(code, tree, project, origins, embedding);
  checkTemplate(source, uses);
  return { source, describer: new Describer(path, tree, uses, findTracked(tree, uses)) };
}

function callsIn(d: Describer, verdict: Verdict | undefined): TrackedCalls {
  if (verdict ? verdict.isClear : d.tracked.conventions.size === 0) return new Map();
  return findTrackedCalls(d, verdict, carriersIn(d, verdict));
}

/** Without an `inquiry`, only calls within the file are proven. */
export function prove({ source, describer }: ReadFile, inquiry?: Inquiry): TrackedCalls {
  const calls = callsIn(describer, inquiry?.verdict);

  // Generated text has lost its types, and with them some proofs.
  const { path, code = "", tree } = source.origins?.only ?? {};
  if (!tree) return calls;
  const asWritten = callsIn(describerOf(path, tree), inquiry?.about(path, code));
  for (const call of asWritten.size > 0 ? source.tree.callsites : []) {
    const convention = calls.get(call) ?? asWritten.get(source.written(call).place);
    if (convention) calls.set(call, convention);
  }
  return calls;
}

/** Edits the AST in place. Gives `undefined` if there was nothing to edit. */
export function edit(
  { source, describer: { uses, tracked } }: ReadFile,
  calls: TrackedCalls,
  { production, instrumented }: Mode,
): Changes | undefined {
  const editor = new Editor(source, production);
  const receivers = new Map<t.Node, Receiver>();
  const unit: Unit = { source, uses, editor, production, instrumented, tracked, receivers };

  const readings = new Map<Place<t.Function>, Reading[]>();
  for (const reading of tracked.readings.values()) append(readings, reading.fn, reading);
  for (const [fn, ofFunction] of readings) {
    const convention = tracked.conventions.get(fn.node);
    if (convention) receivers.set(fn.node, new Receiver(unit, fn, convention, ofFunction));
  }
  for (const [call, convention] of calls) {
    const { type } = call.node;
    const fill =
      type === "JSXOpeningElement"
        ? fillElement
        : type === "TaggedTemplateExpression"
          ? fillTemplate
          : fillCall;
    fill(unit, call as never, convention);
  }
  for (const call of [...uses.calls.values()].sort((a, b) => a.place.order - b.place.order)) {
    editor.expands(call.place);
    macroNamed({ name: call.name, node: call.place.node })(call, unit);
  }
  for (const place of uses.imports) removeImport(unit, place);
  return editor.apply();
}

/** Types stay imported, as `import type`, for whatever strips them later. */
function removeImport({ editor, source }: Unit, place: Place): void {
  const { node } = place;
  const types = node.type === "ImportDeclaration" ? node.specifiers.filter(importsType) : [];
  const isTypeScript = source.embedding?.isTypeScript ?? /ts/.test(source.project.extension);
  if (types.length === 0 || !isTypeScript) return editor.remove(place);
  const specifiers = types.map((specifier) => ({ ...specifier, importKind: null }));
  editor.replace(place, (declaration: t.ImportDeclaration) => ({
    ...declaration,
    specifiers,
    importKind: "type",
  }));
}
