// As much of the standard library, React and Vue as carries a value from one place to another. They
// are plain declarations, so the rules for type arguments and callbacks need no case for either.
import { REACT } from "../project/package";
import { plainName } from "../source/scope";
import { AWAITED, BUILTINS, ELEMENT, memberOf, type ModuleShape, type Shape } from "./shapes";

export const BUILTIN_PATH = "\0builtins.d.ts";

/** Whether a module is some file's, and not one of those declared here. */
export const isForeign = (module: ModuleShape): boolean =>
  module !== BUILTINS && !REACT.test(module.specifier);

const IMPORTS = /^(?:(?:node:)?async_hooks AsyncLocalStorage|vue (?:inject|InjectionKey))$/;

/** What is declared below of a module that is otherwise read as any other. */
export const builtinImport = ({ specifier }: ModuleShape, key: string): Shape | undefined =>
  IMPORTS.test(`${specifier} ${plainName(key)}`) ? memberOf(BUILTINS, key) : undefined;

/** The globals that are declared below, as types and as values. */
export const GLOBAL_TYPES: Readonly<Record<string, string | undefined>> = {
  ...{
    Array: "Array",
    ReadonlyArray: "Array",
    ArrayLike: "Array",
    Record: "Record",
    WeakRef: "WeakRef",
  },
  ...{ Map: "Map", ReadonlyMap: "Map", WeakMap: "Map", Set: "Set", ReadonlySet: "Set" },
  ...{ Iterable: "Iterable", IterableIterator: "Iterable", Generator: "Iterable" },
  ...{ AsyncIterable: "Iterable", AsyncIterableIterator: "Iterable", AsyncGenerator: "Iterable" },
  ...{ Promise: "Promise", PromiseLike: "Promise" },
};
export const GLOBAL_VALUES = /^(?:Array|Map|WeakMap|Set|WeakRef|Promise|Object)$/;

const visits = (result: string, ...names: string[]): string =>
  names
    .map((name) => `${name}(visit: (item: T, index: number, all: T[]) => unknown): ${result};`)
    .join("");
const gives = (result: string, ...names: string[]): string =>
  names.map((name) => `${name}(...args: unknown[]): ${result};`).join("");

export const BUILTIN_TEXT = `
export interface Iterable<T> { "${ELEMENT}": T }
export interface Record<K, V> { [key: string]: V }
export interface Array<T> extends Iterable<T> {
  [index: number]: T;
  ${visits("T", "find", "findLast")} ${visits("T[]", "filter")}
  ${visits("number", "forEach", "some", "every", "findIndex", "findLastIndex")}
  ${gives("T", "at", "pop", "shift")} ${gives("T[]", "slice", "splice", "reverse", "toReversed")}
  ${gives("number", "push", "unshift", "indexOf", "lastIndexOf", "includes", "join", "fill")}
  concat<U>(...more: U[][]): (T | U)[];
  sort(compare?: (a: T, b: T) => number): T[];
  toSorted(compare?: (a: T, b: T) => number): T[];
  map<U>(make: (item: T, index: number, all: T[]) => U): U[];
  flatMap<U>(make: (item: T, index: number, all: T[]) => U[]): U[];
  reduce<U>(step: (sum: U, item: T) => U, first?: U): U;
  reduceRight<U>(step: (sum: U, item: T) => U, first?: U): U;
  values(): Iterable<T>;
  entries(): Iterable<[number, T]>;
}
export interface Set<T> extends Iterable<T> {
  forEach(visit: (item: T) => unknown): number;
  values(): Iterable<T>;
  keys(): Iterable<T>;
  ${gives("number", "has", "delete", "clear")} ${gives("this", "add")}
}
export interface Map<K, V> extends Iterable<[K, V]> {
  forEach(visit: (value: V, key: K) => unknown): number;
  get(key: K): V;
  values(): Iterable<V>;
  keys(): Iterable<K>;
  entries(): Iterable<[K, V]>;
  ${gives("number", "has", "delete", "clear")} ${gives("this", "set")}
}
export interface WeakRef<T> { deref(): T }
export interface Promise<T> {
  "${AWAITED}": T;
  then<U>(use: (value: T) => U): Promise<Awaited<U>>;
  catch<U>(recover: () => U): Promise<T | Awaited<U>>;
  finally(end: unknown): Promise<T>;
}

export declare const Array: {
  new <T>(): T[];
  from<T>(items: Iterable<T>): T[];
  from<T, U>(items: Iterable<T>, make: (item: T) => U): U[];
  of<T>(...items: T[]): T[];
};
export declare const Set: new <T>(items?: Iterable<T>) => Set<T>;
export declare const Map: new <K, V>(entries?: Iterable<[K, V]>) => Map<K, V>;
export declare const WeakMap: typeof Map;
export declare const WeakRef: new <T>(target: T) => WeakRef<T>;
export declare const Promise: {
  new <T>(start: unknown): Promise<T>;
  resolve<T>(value: T): Promise<Awaited<T>>;
  all<T>(all: Iterable<T>): Promise<Awaited<T>[]>;
};
export declare const Object: {
  freeze<T>(object: T): T;
  seal<T>(object: T): T;
  values<T>(object: Record<string, T>): T[];
  entries<T>(object: Record<string, T>): [string, T][];
};

export interface AsyncLocalStorage<T> { getStore(): T }
export declare const AsyncLocalStorage: new <T>() => AsyncLocalStorage<T>;
export interface InjectionKey<T> { "${ELEMENT}": T }
export declare function inject<T>(key: InjectionKey<T>, otherwise?: T): T;

export declare namespace React {
  interface State<T> { 0: T; 1: this }
  interface Context<T> { "${ELEMENT}": T; Provider: this }
  interface RefObject<T> { current: T }
  type MutableRefObject<T> = RefObject<T>;
  type PropsWithChildren<P> = P;
  type FC<P> = (props: P) => unknown;
  type FunctionComponent<P> = FC<P>;
  type ComponentType<P> = FC<P>;
  type NamedExoticComponent<P> = FC<P>;
  type ForwardRefExoticComponent<P> = FC<P>;
  type MemoExoticComponent<C> = C;
  type LazyExoticComponent<C> = C;
  function createContext<T>(initial?: T): Context<T>;
  function useContext<T>(context: Context<T>): T;
  function use<T>(source: Context<T> | Promise<T>): T;
  function useRef<T>(initial?: T): RefObject<T>;
  function useMemo<T>(make: () => T, dependencies?: unknown): T;
  function useCallback<T>(callback: T, dependencies?: unknown): T;
  function useEffectEvent<T>(callback: T): T;
  function useState<T>(initial?: (() => T) | T): State<T>;
  function memo<C>(component: C, compare?: unknown): C;
  function forwardRef<C>(component: C): C;
  function lazy<C>(load: () => Promise<{ default: C }>): C;
}
`;
