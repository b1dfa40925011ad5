// The calls that the option `locate` is for, as far as their text tells.
import { remember } from "../project/maps";
import { isInstalled } from "../project/package";
import type { ProjectFile } from "../project/project-file";

/** winston's are npm's levels and syslog's. */
export const LOG_METHODS = {
  console: "log info warn error debug".split(" "),
  pino: "trace debug info warn error fatal".split(" "),
  winston: "silly debug verbose http info notice warn warning error crit alert emerg".split(" "),
};

/** One of the names, and then whatever may start a list of arguments, or a comment before one. */
const callOf = (names: string[]): RegExp =>
  new RegExp(
    `\\b(?:${[...new Set(names)].join("|")})["'\`\\]\\s!)]*(?:[(<]|\\?\\.\\s*[(</]|/[/*]|\\bas\\b)`,
  );

export const LOG_CALL = callOf(Object.values(LOG_METHODS).flat());

const patterns = new Map<string, RegExp>();

export function mayHaveLogs({ path, settings }: ProjectFile, code: string): boolean {
  const loggers = (settings.locate ?? []).filter((one) => one !== "console" || code.includes(one));
  if (loggers.length === 0 || isInstalled(path ?? "")) return false;
  return remember(patterns, loggers.join(), () =>
    callOf(loggers.flatMap((one) => LOG_METHODS[one])),
  ).test(code);
}
