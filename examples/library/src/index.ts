import { caller, callerOf, type CallerArgs } from "callsite.macro";

export function check(ok: boolean, site = caller("args")): string {
  return `${site.args[0] ?? "a check"} is ${ok} at ${site.file}:${site.line}`;
}

export function trace(...args: CallerArgs<unknown[], "args">): string {
  const site = callerOf(args, "args");
  return `${site.args.join()} = ${args.join()} at ${site.file}:${site.line}`;
}

export class Logger {
  info = (text: string, site = caller()): string => `${text} at ${site.file}:${site.line}`;
}
