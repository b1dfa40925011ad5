// Compiled as a user's file. Each line is a claim about the types, and must compile as it stands.
import callsite, {
  asCaller,
  assert,
  caller,
  callerOf,
  currentFunction,
  dump,
  enforce,
  here,
  log,
  thisFunction,
} from "callsite.macro";
import type { Caller, CallerArgs, LogSink, Site } from "callsite.macro";
import { demangle, mangle } from "callsite.macro/mangle";
import { withCallsite } from "callsite.macro/next";
import { logTapeSink, otelSink, pinoSink, winstonSink } from "callsite.macro/sinks";
import vite from "callsite.macro/vite";
import { getLogger } from "@logtape/logtape";
import { logs } from "@opentelemetry/api-logs";
import pino from "pino";
import { createLogger } from "winston";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): {
  is<B>(...proof: Same<A, B> extends true ? [] : [never]): void;
};
declare const n: number, s: string, maybe: { id: number } | null | false;

typeOf(dump(n)).is<number>();
typeOf(dump(n, s)).is<[number, string]>();
typeOf(dump()).is<undefined>();
typeOf(dump(...[s].slice())).is<string[]>();
typeOf(callsite.dump.steps([n].map(String))).is<string[]>();
typeOf(dump.record(n)).is<Record<string, unknown>>();
typeOf(caller("args").args).is<string[]>();
typeOf(here("mangled", "signature")).is<Caller<"mangled" | "signature">>();
typeOf(caller("parent").parent?.parent?.line).is<number | undefined>();
typeOf(enforce(maybe, "why")).is<{ id: number }>();
typeOf(enforce(s, () => new Response())).is<string>();
typeOf(thisFunction<(n: number) => string>()(1)).is<string>();
typeOf(demangle(s)?.module).is<string | undefined>();
typeOf(mangle({ module: s, function: s })).is<string>();
typeOf(withCallsite({ basePath: s }, { dump: "strip" })).is<{ basePath: string }>();
typeOf(vite({ crossFile: false }).name).is<string>();
typeOf([pinoSink(pino()), logTapeSink(getLogger)]).is<LogSink[]>();
typeOf([winstonSink(createLogger()), otelSink(logs.getLogger(s))]).is<LogSink[]>();

// @ts-expect-error the check itself can fail
typeOf(dump(n)).is<string>();
// @ts-expect-error args was not asked for
log.info(caller().args);
// @ts-expect-error there is no such field
caller("nope");
// @ts-expect-error there is no such form
currentFunction("nope");
// @ts-expect-error there is no such value
vite({ dump: "off" });

export function narrows(a: string | undefined, b: string | number): string[] {
  assert(a);
  callsite.assert(typeof b === "string", new Error());
  return [a, b];
}

export function trace(...args: CallerArgs<string[], "args">): string[] {
  typeOf(args).is<string[]>();
  return callerOf(args, "args").args;
}

export function wrapper(site: Site = caller()): void {
  trace("a", asCaller(site));
  assert(n, undefined, site);
}
