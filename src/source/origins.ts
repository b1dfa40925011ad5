// Where a call was written, when another tool has generated the text that we are given. A source map
// only suggests a place. It counts if the original has a call of the same name there.
import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as t from "@babel/types";
import type { SourceMapInput, SourceMapSegment, TraceMap } from "@jridgewell/trace-mapping";
import { attempt } from "../project/attempt";
import { textIfAny, withoutBom } from "../project/disk";
import { append, remember } from "../project/maps";
import { lastBefore } from "../project/source-maps";
import { callPosition, type Position } from "./position";
import { sameText } from "./saved-text";
import {
  argumentsOf,
  calledName,
  calleeOf,
  isCall,
  isFunction,
  unwrap,
  type Callsite,
} from "./syntax";
import { outermost, type Place, type Tree } from "./tree";

/** What a host knows of how the text came to be. */
export interface Upstream {
  /** From the text to its original. */
  map?: object | string | undefined;
  /** The file as it is on disk, if the text is not that. */
  saved?: string | undefined;
  /** Set if the text is tsc's output. Then only the original is proven, and all of it must be found in the text. */
  isTsc?: boolean | undefined;
}

/** A file that the text was generated from. `tree` is unset if we cannot read it. */
export interface Original {
  path: string;
  code: string;
  tree: Tree | undefined;
}

type Traced = Origin & { isExact: boolean; isLineOnly: boolean };

export interface Origin {
  original: Original;
  position: Position;
  /** The same call in the original's tree. */
  twin?: Place<Callsite>;
}

export class Origins {
  readonly #map: TraceMap | undefined;
  readonly #lines: readonly (readonly SourceMapSegment[])[] = [];
  readonly #originals = new Map<number, Original | undefined>();
  readonly #byEnd = new Map<Tree, Map<string, Place[]>>();
  readonly #callsByPlace = new Map<Tree, Map<string, Place<Callsite>[]>>();

  constructor(
    private readonly file: { path: string; root: string; code: string },
    private readonly upstream: Upstream,
    private readonly parse: (path: string, code: string) => Tree,
  ) {
    if (!upstream.map) return;
    const { AnyMap, decodedMappings } =
      require("@jridgewell/trace-mapping") as typeof import("@jridgewell/trace-mapping");
    const { map: given } = upstream;
    const json =
      (typeof given === "string" ? attempt(() => JSON.parse(given) as object, "syntax") : given) ??
      {};
    const isMap =
      "sections" in json ||
      ("mappings" in json && "sources" in json && Array.isArray(json.sources));
    const map = (this.#map = isMap ? new AnyMap(json as SourceMapInput) : undefined);
    if (map) this.#lines = decodedMappings(map);
  }

  get isTsc(): boolean {
    return this.upstream.isTsc === true;
  }

  /** The one file that the text came from, if it is one. */
  get only(): Original | undefined {
    return this.#map?.sources.length === 1 ? this.#original(0) : undefined;
  }

  find(call: Callsite): Origin | undefined {
    const start = call.loc && { line: call.loc.start.line, column: call.loc.start.column + 1 };
    const named = callPosition(call, this.file.code);
    const [byName, byStart] = [named && this.#trace(named), start && this.#trace(start)];
    if (byName && !byName.original.tree) return byName.isExact ? byName : undefined;

    for (const traced of [byName, byStart]) {
      const { tree, code = "" } = traced?.original ?? {};
      if (!traced || !tree) continue;
      const { line, column } = traced.position;
      const isByName = traced === byName;
      const key = isByName
        ? `name ${line}:${traced.isLineOnly ? "" : column}`
        : `start ${line}:${column}`;
      const matches = this.#callsAt(tree, code, key).filter(({ node }) => isAlike(node, call));
      const [twin] = matches;
      const position = twin && matches.length === 1 && callPosition(twin.node, code);
      if (position) return { original: traced.original, position, twin };
    }
    return this.#byEndOf(call);
  }

  /**
   * A compiler may rename what is called, pass `this` through `.call`, or turn an element into a call.
   * It is the same call if it ends in the same place, and each argument is in its own.
   */
  #byEndOf(call: Callsite): Origin | undefined {
    const [original, places = []] = this.#endingLike(call) ?? [];
    const given = argumentsOf(call).slice(calledName(call) === "call" ? 1 : 0);
    const isIn = (argument: t.Node, i: number): boolean =>
      [given[i]?.loc?.start, given[i]?.loc?.end].some((at) =>
        holds(argument, this.#exactly(at)?.position),
      );
    const isSame = (node: t.Node): node is Callsite =>
      (isCall(call) ? isCall(node) : node.type === call.type) &&
      argumentsOf(node as Callsite).length === given.length &&
      argumentsOf(node as Callsite).every(isIn);
    const makesElement = /^_?(?:jsxs?|jsxDEV|createElement|h)$/.test(calledName(call) ?? "");
    for (const { node } of isFunction(unwrap(calleeOf(call))) ? [] : places) {
      const isElement = node.type === "JSXElement" && makesElement;
      const twin = isElement ? node.openingElement : isSame(node) ? node : undefined;
      const position = twin && original && callPosition(twin, original.code);
      if (position && original.tree) return { original, position, twin: original.tree.at(twin) };
    }
    return undefined;
  }

  /** The outermost node of the original that starts and ends just where the map says that `node` does. */
  placeOf(node: t.Node): [Original, Place] | undefined {
    const [original, places = []] = this.#endingLike(node) ?? [];
    const start = this.#exactly(node.loc?.start)?.position;
    const startsThere = ({ node: { loc } }: Place): boolean =>
      loc?.start.line === start?.line && loc?.start.column === Number(start?.column) - 1;
    const place = places.find((one) => startsThere(one) || startsThere(outermost(one)));
    return original && place && [original, place];
  }

  #endingLike({ loc }: t.Node): [Original, Place[]] | undefined {
    const { original, position } = this.#exactly(loc?.end) ?? {};
    const { tree } = original ?? {};
    if (!original || !position || !tree) return undefined;
    const places = remember(this.#byEnd, tree, () => byEnd(tree, original.code));
    return [original, places.get(`${position.line},${position.column - 1}`) ?? []];
  }

  #exactly(at: Position | undefined): Origin | undefined {
    const traced = at && this.#trace({ line: at.line, column: at.column + 1 });
    return traced?.isExact ? traced : undefined;
  }

  /** The calls that have their name or their start at a place. With no column, either may be anywhere on the line. */
  #callsAt(tree: Tree, code: string, key: string): Place<Callsite>[] {
    const index = (): Map<string, Place<Callsite>[]> => {
      const calls = new Map<string, Place<Callsite>[]>();
      for (const call of tree.callsites) {
        const [name, start] = [callPosition(call.node, code), call.node.loc?.start];
        const keys = new Set([
          `name ${name?.line}:${name?.column}`,
          `name ${name?.line}:`,
          `name ${start?.line}:`,
          `start ${start?.line}:${Number(start?.column) + 1}`,
        ]);
        for (const one of keys) append(calls, one, call);
      }
      return calls;
    };
    return remember(this.#callsByPlace, tree, index).get(key) ?? [];
  }

  #trace({ line, column }: Position): Traced | undefined {
    const segments = this.#lines[line - 1] ?? [];
    const [from, index, toLine = 0, toColumn = 0] = lastBefore(segments, column) ?? [0];
    const original = index === undefined ? undefined : this.#original(index);
    if (!original) return undefined;
    const position = { line: toLine + 1, column: toColumn + column - from };
    return { original, position, isExact: from === column - 1, isLineOnly: segments.length === 1 };
  }

  #original(index: number): Original | undefined {
    return remember(this.#originals, index, () => {
      const path = this.#pathOf(this.#map?.resolvedSources[index] ?? "");
      if (path === undefined) return undefined;
      const saved = path === this.file.path ? this.upstream.saved : undefined;
      const content = this.#map?.sourcesContent?.[index];
      // Such a map leads only as far back as some tool that gave none.
      if (saved !== undefined && typeof content === "string" && !sameText(saved, content))
        return undefined;
      const code = saved ?? content ?? textIfAny(path);
      const tree =
        code === undefined
          ? undefined
          : attempt(() => this.parse(path, withoutBom(code)), "syntax");
      return { path, code: withoutBom(code ?? ""), tree };
    });
  }

  get #isOnDisk(): boolean {
    return (
      this.upstream.saved === undefined && textIfAny(this.file.path) === withoutBom(this.file.code)
    );
  }

  #pathOf(source: string): string | undefined {
    const { path, root } = this.file;
    if (source.startsWith("file:")) return attempt(() => fileURLToPath(source), "missing");
    const name = source.replace(/\?.*/, "");
    if (this.#map?.sources.length === 1 && (name === "" || basename(name) === basename(path))) {
      // A tool that hands us its output in memory names the file that it read, from some folder or other.
      // A file on disk that has a map is no original, and its namesake is another file.
      const beside = resolve(dirname(path), name);
      const isOther = this.isTsc || name.startsWith("../") || this.#isOnDisk;
      return name !== "" && isOther && existsSync(beside) ? beside : path;
    }
    if (/^\w{2,}:/.test(name)) return undefined;
    const candidates = [dirname(path), root].map((folder) => resolve(folder, name));
    return candidates.find((candidate) => existsSync(candidate)) ?? candidates[0];
  }
}

function holds({ loc }: t.Node, at: Position | undefined): boolean {
  const from = ({ line, column }: Position): number =>
    Number(at?.line) - line || Number(at?.column) - 1 - column;
  return !!loc && from(loc.start) >= 0 && from(loc.end) <= 0;
}

/** A compiler gives an expression the end of the types and parentheses that it removes around it. */
function byEnd(tree: Tree, code: string): Map<string, Place[]> {
  const places = new Map<string, Place[]>();
  const closing = /\s*\)/y;
  for (const { node } of tree.within(tree.root.node)) {
    let { line = 0, column = 0 } = node.loc?.end ?? {};
    closing.lastIndex = node.end ?? 0;
    for (let text: string | undefined = ""; text !== undefined;) {
      const lines = text.split(/\r\n?|\n/);
      line += lines.length - 1;
      column = (lines.length > 1 ? 0 : column) + Number(lines.at(-1)?.length);
      append(places, `${line},${column}`, tree.at(unwrap(node)));
      text = node.extra?.parenthesized ? closing.exec(code)?.[0] : undefined;
    }
  }
  return places;
}

const isAlike = (original: Callsite, call: Callsite): boolean =>
  calledName(original) === calledName(call) &&
  argumentsOf(original).length === argumentsOf(call).length;
