// The one engine behind every entry point: read a file, prove which of its calls are tracked, then
// plan and apply the edits. Each step takes what the one before it gave, and only the last changes the AST.
import type * as t from "@babel/types";
import { forEachReporting, hasReported, UsageError, warnOnce } from "./diagnostics";
import { Editor, type Changes } from "./emit/editor";
import { checkMentions, macroNamed } from "./macros";
import { locateLogs } from "./macros/locate";
import { checkTemplate } from "./macros/template";
import { fillCall } from "./passing/fill";
import { fillElement, fillTemplate } from "./passing/fill-tags";
import { Receiver } from "./passing/receiver";
import type { Mode, Unit } from "./passing/unit";
import { look } from "./project/disk";
import { append } from "./project/maps";
import { isInstalled } from "./project/package";
import { hasGlobalDump, locateFile, type ProjectFile } from "./project/project-file";
import { asCompiled, findTracked, type Reading } from "./proof/conventions";
import { Describer } from "./proof/describe/describer";
import { describerOf } from "./proof/describe/summarize";
import { findTrackedCalls, type TrackedCalls } from "./proof/tracked-calls";
import { suspectsIn } from "./reach/callees";
import { Inquiry, type Subject } from "./reach/inquiry";
import { Verdict } from "./reach/verdict";
import { withCodeFrames } from "./source/code-frames";
import { findMacroUses, importsType } from "./source/macro-uses";
import { Origins, type Upstream } from "./source/origins";
import { parseMain, type Program } from "./source/programs";
import { SourceFile } from "./source/source-file";
import type { Callsite } from "./source/syntax";
import type { Place, Tree } from "./source/tree";

/** What a host knows of one file. `code` is empty if the host has only an AST. */
export interface Input extends Mode, Subject {
  /** Set if `code` is, or may be, another tool's output. */
  readonly upstream?: Upstream | undefined;
}

export interface ReadFile {
  readonly source: SourceFile;
  readonly describer: Describer;
}

function projectOf(input: Input, tree: Tree, specifier?: string): ProjectFile {
  try {
    return locateFile(input.filename, input.root, input.options, input.mode);
  } catch (error) {
    if (error instanceof UsageError)
      error.node ??= findMacroUses(tree, { specifier }).imports[0]?.node;
    throw error;
  }
}

/** Under babel-plugin-macros, `specifier` is how the file names this package. */
export function read({ tree, embedding }: Program, input: Input, specifier?: string): ReadFile {
  const project = projectOf(input, tree, specifier);
  // babel-plugin-macros runs only on files with an import, so a global there would work only by chance.
  const globalDump = hasGlobalDump(project) && specifier === undefined;
  const uses = findMacroUses(tree, { specifier, globalDump });
  checkMentions(uses);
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
  return findTrackedCalls(d, verdict, suspectsIn(d, verdict));
}

/** The calls of an original that are tracked, or are macros, must all be in tsc's output. */
function requireAll(source: SourceFile, expected: Place<Callsite>[]): void {
  const found = new Set(source.tree.callsites.map((call) => source.written(call).place));
  const lost = expected.find((call) => !found.has(call));
  if (!lost) return;
  throw new UsageError(
    `this call is not in tsc's output as it is written here; run tsc again if the file has changed since, or else raise its "target"`,
    lost.node,
  );
}

/** Without an `inquiry`, only calls within the file are proven. */
export function prove({ source, describer }: ReadFile, inquiry?: Inquiry): TrackedCalls {
  const { isTsc, only } = source.origins ?? {};
  const { path, code = "", tree } = only ?? {};
  const calls = isTsc && tree ? (new Map() as TrackedCalls) : callsIn(describer, inquiry?.verdict);
  if (
    path &&
    !isInstalled(path) &&
    calls.size + describer.uses.calls.size > 0 &&
    !look(path).exists
  ) {
    warnOnce(
      `${source.project.file} was compiled from ${source.home.file}, which is not here, so calls that need its types get the unknown site. ` +
        'Deploy the sources too, or run "callsite-macro compile" after tsc.',
      "generated",
    );
  }
  if (!tree) return calls;

  // Generated text has lost its types, and with them some proofs.
  const original = describerOf(path, tree, { globalDump: hasGlobalDump(source.project) });
  const asWritten = callsIn(original, inquiry?.about(path, code));
  if (isTsc) {
    const macros = [...original.uses.calls.values()].map(({ place }) => place);
    withCodeFrames({ filename: path ?? "", code }, () =>
      requireAll(source, [...asWritten.keys(), ...macros]),
    );
  }
  for (const call of asWritten.size > 0 ? source.tree.callsites : []) {
    const { place } = source.written(call);
    const convention = calls.get(call) ?? asWritten.get(place);
    if (convention)
      calls.set(call, calls.has(call) ? convention : asCompiled(convention, call.node, place.node));
  }
  return calls;
}

/** Edits the AST in place. Gives `undefined` if there was nothing to edit. */
export function edit(
  { source, describer: { uses, tracked } }: ReadFile,
  calls: TrackedCalls,
  { production, instrumented, forBrowser }: Mode,
): Changes | undefined {
  const editor = new Editor(source, { production, forBrowser });
  const receivers = new Map<t.Node, Receiver>();
  const mode = { production, instrumented, forBrowser };
  const unit: Unit = { ...mode, source, uses, editor, tracked, receivers };

  const readings = new Map<Place<t.Function>, Reading[]>();
  for (const reading of tracked.readings.values()) append(readings, reading.fn, reading);
  forEachReporting(readings, ([fn, ofFunction]) => {
    const convention = tracked.conventions.get(fn.node);
    if (convention) receivers.set(fn.node, new Receiver(unit, fn, convention, ofFunction));
  });
  forEachReporting(calls, ([call, convention]) => {
    const { type } = call.node;
    const fill =
      type === "JSXOpeningElement"
        ? fillElement
        : type === "TaggedTemplateExpression"
          ? fillTemplate
          : fillCall;
    fill(unit, call as never, convention);
  });
  locateLogs(unit, calls);
  const inOrder = [...uses.calls.values()].sort((a, b) => a.place.order - b.place.order);
  forEachReporting(inOrder, (call) => {
    editor.expands(call.place);
    macroNamed({ name: call.name, node: call.place.node })(call, unit);
  });
  for (const place of uses.imports) removeImport(unit, place);
  return hasReported() ? undefined : editor.apply();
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
