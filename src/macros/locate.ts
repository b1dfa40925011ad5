// The option `locate`: the log calls that a file already has get their place.
//
//   console.log(format, n)   becomes   console.log(..._prefixed("[a.js:1:9]", format), n)
//   req.log.info("saved")    becomes   _pinoAt(req.log, _siteOfLog()).info("saved")
import { dirname, resolve } from "node:path";
import type * as t from "@babel/types";
import * as b from "../emit/build";
import { isCopyName } from "../emit/helpers";
import { wrapInChain } from "../passing/chain";
import { isInstalled } from "../project/package";
import { isPath, resolveModule } from "../project/resolve-module";
import { sinkSpecifier } from "../project/sinks";
import type { TrackedCalls } from "../proof/tracked-calls";
import { LOG_METHODS } from "../source/log-calls";
import type { SourceFile } from "../source/source-file";
import {
  calledName,
  isCall,
  isMember,
  memberName,
  stringValue,
  unwrap,
  type Call,
} from "../source/syntax";
import type { Place } from "../source/tree";
import type { Unit } from "./macro";
import { prefixOf } from "./printing";

const isSpread = ({ type }: t.Node): boolean => type === "SpreadElement";

const isHelperCall = (node: t.Node | undefined, names: string): boolean =>
  isCall(node) && new RegExp(`^(?:mock)?_(?:${names})\\d*$`).test(calledName(node) ?? "");

/** Whether another of our entry points has written or located the call. */
function isOurs({ node, owner, parent }: Place<Call>, receiver: t.Node): boolean {
  for (let at = owner; at; at = at.owner)
    if (at.node.type === "FunctionDeclaration" && isCopyName(at.node.id?.name)) return true;
  const [first] = node.arguments;
  return (
    (parent === owner &&
      owner?.index === 0 &&
      isHelperCall(owner.parent?.node, "dump|dumpSteps")) ||
    isHelperCall(
      first?.type === "SpreadElement" ? first.argument : first,
      "prefixed|formatDump|snapshots|withLevel",
    ) ||
    isHelperCall(receiver, "pinoAt|winstonAt")
  );
}

/** Playwright, Puppeteer and their kin run these functions' text in a page, where our helpers are not. */
function runsElsewhere({ owner }: Place): boolean {
  if (!owner) return false;
  const holder = (owner.parent?.node.type === "ObjectProperty" ? owner.parent.parent : owner)
    ?.parent?.node;
  const name = (isCall(holder) && calledName(holder)) || "";
  return (
    /^(?:evaluate\w*|\$\$?eval|waitForFunction|addInitScript|executeScript)$/.test(name) ||
    runsElsewhere(owner)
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

/** The call stays the user's, so DevTools links to it, and a minifier that drops it drops its text. */
function prefixConsole(unit: Unit, call: Place<Call>): void {
  const { editor } = unit;
  const prefix = prefixOf(unit, call);
  const [first, ...others] = call.node.arguments;
  const text = stringValue(first);
  if (text?.replace(/\d+/g, "") === prefix.replace(/\d+/g, "") && /\d/.test(text)) return;
  const isFormat =
    first && (isSpread(first) || (others.length > 0 && (text?.includes("%") ?? true)));
  const count = prefix.includes("%") || (first && isSpread(first)) ? Infinity : 1;
  editor.replace(call, (node: Call) => {
    const args = node.arguments;
    const place = editor.located(call, b.literal(prefix));
    const isPlain = !isFormat && count === 1;
    args.unshift(
      isPlain ? place : b.spread(editor.callHelper("prefixed", place, ...args.splice(0, count))),
    );
    return node;
  });
}

/** A module is no logger, and a bundler could no longer tell which of its exports are used. */
function isModule({ tree }: SourceFile, node: t.Node): boolean {
  const [id] = (node.type === "Identifier" && tree.bindingOf(node)?.declarations) || [];
  const { node: specifier, parent } = (id && tree.at(id).parent) ?? {};
  const from = (parent?.node as t.ImportDeclaration | undefined)?.source?.value;
  return specifier?.type === "ImportNamespaceSpecifier" && from !== "winston";
}

export function locateLogs(unit: Unit, filled: TrackedCalls): void {
  const { source, editor, uses } = unit;
  const { locate = [] } = source.project.settings;
  if (locate.length === 0 || isInstalled(source.project.path ?? "") || isSink(source)) return;
  for (const place of source.tree.calls) {
    const callee = unwrap(place.node.callee);
    if (!isCall(place.node) || !isMember(callee) || uses.calls.has(place.node) || filled.has(place))
      continue;
    const call = place as Place<Call>;
    const [level = "", receiver] = [memberName(callee), unwrap(callee.object)];
    const loggers = locate.filter(
      (one) =>
        LOG_METHODS[one].includes(level) && (one === "console") === isConsole(source, receiver),
    );
    if (loggers.length === 0 || !call.node.loc || isOurs(call, receiver) || runsElsewhere(call))
      continue;
    const origin = source.origins?.find(call.node);
    if (source.origins && (!origin || isInstalled(origin.original.path))) continue;
    if (loggers.includes("console")) prefixConsole(unit, call);
    else if (receiver.type !== "Super" && !isModule(source, receiver)) {
      const fields = Object.entries(source.site(call)) as [string, string | number][];
      wrapInChain(unit, source.tree.at(callee.object), (logger) => {
        const site = editor.constant(
          "siteOfLog",
          b.object(fields.map(([key, value]) => b.property(key, b.literal(value)))),
        );
        const again = (): t.Expression => structuredClone(site);
        const forWinston = loggers.includes("winston")
          ? editor.callHelper("winstonAt", logger, again(), b.literal(level))
          : logger;
        return loggers.includes("pino")
          ? editor.callHelper("pinoAt", forWinston, again())
          : forWinston;
      });
    }
  }
}
