// The calls that the option `locate` is for, as far as their text tells.
import { remember } from "../project/maps";
import type { Located } from "../project/options";
import { isInstalled } from "../project/package";
import { isWithin, type ProjectFile } from "../project/project-file";

/** winston's are npm's levels and syslog's. */
const LEVEL_METHODS = {
  console: "log info warn error debug".split(" "),
  pino: "trace debug info warn error fatal".split(" "),
  winston: "silly debug verbose http info notice warn warning error crit alert emerg".split(" "),
};

export const ANY_LEVEL = [...new Set(Object.values(LEVEL_METHODS).flat())];

export const methodsOf = (logger: Located): string[] =>
  typeof logger === "string" ? LEVEL_METHODS[logger] : ANY_LEVEL;

/** One of the names, and then whatever may start a list of arguments, or a comment before one. */
const callOf = (names: string[]): RegExp =>
  new RegExp(
    `\\b(?:${[...new Set(names)].join("|")})["'\`\\]\\s!)]*(?:[(<]|\\?\\.\\s*[(</]|/[/*]|\\bas\\b)`,
  );

export const LOG_CALL = callOf(ANY_LEVEL);

/** The loggers whose calls get their place in a file. */
export function loggersFor(file: ProjectFile): Located[] {
  const { locate = [], locateExclude = [] } = file.settings;
  const isLeft = isInstalled(file.path ?? "") || locateExclude.some((path) => isWithin(file, path));
  return isLeft ? [] : locate;
}

/** A word that the text of any call of the logger has. pino and winston may go by any name. */
const wordOf = (logger: Located): string =>
  typeof logger === "string"
    ? logger.replace(/pino|winston/, "")
    : logger.receiver.replace(/.*\./, "");

const patterns = new Map<string, RegExp>();

export function mayHaveLogs(file: ProjectFile, code: string): boolean {
  const loggers = loggersFor(file).filter((logger) => code.includes(wordOf(logger)));
  if (loggers.length === 0) return false;
  const methods = loggers.flatMap(methodsOf);
  return remember(patterns, methods.join(), () => callOf(methods)).test(code);
}
