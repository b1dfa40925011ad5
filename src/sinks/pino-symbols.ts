// pino publishes the symbols of its internals as `pino.symbols`. They are found on the logger here,
// since we do not import pino. Its browser build has none.
import type { Fields } from "./values.js";

export type LogMethod = (this: object, ...args: unknown[]) => void;

export function symbolOf(logger: object, name: string): symbol | undefined {
  for (let at: object | null = logger; at; at = Object.getPrototypeOf(at) as object | null) {
    const found = Object.getOwnPropertySymbols(at).find((s) => s.description === `pino.${name}`);
    if (found) return found;
  }
  return undefined;
}

export function read(logger: object, name: string): unknown {
  const symbol = symbolOf(logger, name);
  return symbol && Reflect.get(logger, symbol);
}

export const errorKeyOf = (logger: object): string => (read(logger, "errorKey") ?? "err") as string;

/** The logger, with some of its internals replaced. */
export function standIn<L extends object>(logger: L, internals: Fields): L {
  const copy = Object.create(logger) as L;
  for (const [name, value] of Object.entries(internals))
    Object.defineProperty(copy, symbolOf(logger, name) ?? name, { value, writable: true });
  return copy;
}

/** pino's method for the level of this rank, as a `logMethod` hook is given it. No listener sees it made. */
export function unhooked(logger: object, rank: number): LogMethod {
  const copy = standIn(logger, {
    hooks: {},
    emit: () => false,
    levels: { labels: { [rank]: "all" }, values: { all: rank } },
    levelComp: () => true,
  });
  Reflect.set(copy, "level", "all");
  return Reflect.get(copy, "all") as LogMethod;
}
