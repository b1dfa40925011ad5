// The option `locate`: which of the log calls that a file already has get their place. A call of the
// console is prefixed, by locate-prefix.ts. Any other may be pino's or winston's, which shows when it runs:
//
//   req.log.info("saved")    becomes   _pinoAt(req.log, "info", _siteOfLog).info("saved")
import { dirname, resolve } from "node:path";
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { componentAround } from "../emit/neighbours";
import { wrapInChain } from "../passing/chain";
import type { Located } from "../project/options";
import { isInstalled } from "../project/package";
import { isPath, resolveModule } from "../project/resolve-module";
import { sinkSpecifier } from "../project/sinks";
import type { TrackedCalls } from "../proof/tracked-calls";
import { ignoredLines } from "../source/ignoring";
import { loggersFor, methodsOf } from "../source/log-calls";
import type { SourceFile } from "../source/source-file";
import {
  calledName,
  calleeOf,
  isCall,
  isMember,
  memberName,
  unwrap,
  type Call,
} from "../source/syntax";
import type { Place } from "../source/tree";
import { remember } from "../project/maps";
import { prefixConsole, prefixReceiver } from "./locate-prefix";
import type { Unit } from "./macro";

const isHelperCall = (node: t.Node | undefined, names: string): boolean =>
  isCall(node) && new RegExp(`^(?:mock)?_(?:${names})\\d*$`).test(calledName(node) ?? "");

/** Whether another of our entry points has written the call, or has given it a site. */
function isOurs({ source }: Unit, { node, owner, parent }: Place<Call>, receiver: t.Node): boolean {
  const [first] = node.arguments;
  const isPrinter = parent === owner && owner?.index === 0;
  return (
    (isPrinter && isHelperCall(owner.parent?.node, "dump|dumpStep|dumpChanged|dumpTime")) ||
    isHelperCall(
      first?.type === "SpreadElement" ? first.argument : first,
      "formatDump|snapshots|withLevel",
    ) ||
    isHelperCall(receiver, "pinoAt|winstonAt") ||
    (!!first && /^.callsite\.macro: /.test(source.text.of(first, 40)))
  );
}

/** The records that a sink prints have their site already. */
function isSink({ project, home }: SourceFile): boolean {
  const { path = "", settings } = home;
  return [settings.logSink, settings.dumpSink].some((written) => {
    const specifier = written && sinkSpecifier(home, written, "import");
    const found =
      specifier &&
      isPath(specifier) &&
      resolveModule(resolve(dirname(path), specifier), path, "import");
    return !!found && (found === path || found === project.path);
  });
}

function isConsole({ tree }: SourceFile, node: t.Node): boolean {
  const root = isMember(node) && memberName(node) === "console" ? unwrap(node.object) : node;
  const names = root === node ? /^console$/ : /^(?:globalThis|global|window|self)$/;
  return (
    root.type === "Identifier" && names.test(root.name) && tree.isGlobal(root.name, tree.at(root))
  );
}

/** The receiver of a call as its author spelt it, such as `this.logger`. */
function spellingOf(file: SourceFile, call: Place<Call>): string | undefined {
  const { source, place } = file.written(call);
  const callee = unwrap(calleeOf(place.node));
  return isMember(callee)
    ? source.text.of(unwrap(callee.object), 200).replace(/[?!\s]/g, "")
    : undefined;
}

/** A module is no logger, and a bundler could no longer tell which of its exports are used. */
function isModule({ tree }: SourceFile, node: t.Node): boolean {
  const [id] = (node.type === "Identifier" && tree.bindingOf(node)?.declarations) || [];
  const { node: specifier, parent } = (id && tree.at(id).parent) ?? {};
  const from = (parent?.node as t.ImportDeclaration | undefined)?.source?.value;
  return specifier?.type === "ImportNamespaceSpecifier" && from !== "winston";
}

/**
 * React Compiler takes a value that is given to a function as changed, and an opened `?.` as another
 * dependency. It leaves alone an async component, which runs on the server.
 */
function wouldUpsetReact(source: SourceFile, call: Place<Call>, receiver: t.Node): boolean {
  const component = componentAround(source, call);
  if (!component || component.node.async) return false;
  let start = receiver;
  while (start.type === "MemberExpression") start = unwrap(start.object);
  if (start.type !== "Identifier") return true;
  const scope = source.tree.bindingOf(start)?.scope;
  return scope !== undefined && scope !== source.tree.root.scope;
}

/** Plans to ask, when the call runs, whether its receiver is one of these loggers. */
function askReceiver(unit: Unit, call: Place<Call>, loggers: Located[], level: string): void {
  const { source, editor } = unit;
  const { object } = unwrap(call.node.callee) as t.MemberExpression;
  const receiver = unwrap(object);
  const isLeft =
    receiver.type === "Super" ||
    isModule(source, receiver) ||
    wouldUpsetReact(source, call, receiver);
  if (isLeft) return;
  const fields = Object.entries(source.site(call)) as [string, string | number][];
  wrapInChain(unit, source.tree.at(object), (given) => {
    const site = editor.constantGetter(
      "siteOfLog",
      b.object(fields.map(([key, value]) => b.property(key, b.literal(value)))),
    );
    const ask = (helper: "pinoAt" | "winstonAt", logger: t.Expression): t.Expression =>
      editor.callHelper(helper, logger, b.literal(level), structuredClone(site));
    const asked = loggers.includes("pino") ? ask("pinoAt", given) : given;
    return loggers.includes("winston") ? ask("winstonAt", asked) : asked;
  });
}

export function locateLogs(unit: Unit, filled: TrackedCalls): void {
  const { source, uses } = unit;
  if (!source.project.settings.locate?.length || isInstalled(source.project.path ?? "")) return;
  const all = loggersFor(source.home);
  if (all.length === 0 || isSink(source)) return;
  const ignored = new Map<SourceFile, (line: number) => boolean>();
  const isIgnored = (call: Place<Call>): boolean => {
    const written = source.written(call);
    const has = remember(ignored, written.source, () => ignoredLines(written.source.code));
    const { loc } = calleeOf(written.place.node);
    return !loc || has(loc.start.line) || has(loc.end.line);
  };

  for (const place of source.tree.calls) {
    const callee = unwrap(place.node.callee);
    if (!isCall(place.node) || !isMember(callee) || uses.calls.has(place.node) || filled.has(place))
      continue;
    const call = place as Place<Call>;
    const [level = "", receiver] = [memberName(callee), unwrap(callee.object)];
    const loggers = all.filter((logger) => methodsOf(logger).includes(level));
    if (loggers.length === 0 || !call.node.loc || isOurs(unit, call, receiver) || isIgnored(call))
      continue;
    const origin = source.origins?.find(call.node);
    if (source.origins && (!origin || isInstalled(origin.original.path))) continue;

    if (isConsole(source, receiver) && all.includes("console")) {
      if (loggers.includes("console")) prefixConsole(unit, call);
    } else if (
      loggers.some((one) => typeof one !== "string" && one.receiver === spellingOf(source, call))
    ) {
      prefixReceiver(unit, call, level);
    } else if (!unit.forBrowser && !isConsole(source, receiver)) {
      const asked = loggers.filter((one) => one === "pino" || one === "winston");
      if (asked.length > 0) askReceiver(unit, call, asked, level);
    }
  }
}
