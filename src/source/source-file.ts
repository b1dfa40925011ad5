import type * as t from "@babel/types";
import type { Site } from "../api";
import { warnOnce } from "../diagnostics";
import { attempt } from "../project/attempt";
import { remember } from "../project/maps";
import { isInstalled } from "../project/package";
import type { ProjectFile } from "../project/project-file";
import { FunctionNames } from "./function-names";
import type { Original, Origins } from "./origins";
import { parseFile, treeOf } from "./parse";
import { callPosition } from "./position";
import type { Embedding } from "./programs";
import { argumentsOf, calleeOf, type Callsite } from "./syntax";
import { TextReader } from "./text";
import { outermost, type Place, type Tree } from "./tree";

export const UNKNOWN_SITE: Readonly<Site> = {
  file: "<unknown caller>",
  line: 0,
  column: 0,
  function: "",
  module: "",
};

/** A call as its author wrote it, and the file to read facts about it from. */
export interface WrittenCall {
  source: SourceFile;
  place: Place<Callsite>;
}

/** A call is known by where it ends: React Compiler starts one in a default at its parameter. */
const endOf = ({ loc }: t.Node): number | undefined => loc?.end.index;

/** One file's text, and the facts read from it. */
export class SourceFile {
  readonly text: TextReader;
  readonly names: FunctionNames;
  #unedited: Map<number | undefined, WrittenCall> | undefined;
  readonly #originals = new Map<Original, SourceFile>();

  /** `origins` is set if another tool has generated `code`. */
  constructor(
    readonly code: string,
    readonly tree: Tree,
    readonly project: ProjectFile,
    readonly origins?: Origins,
    readonly embedding?: Embedding,
  ) {
    this.text = new TextReader(code, tree);
    this.names = new FunctionNames(tree, this.text, project);
  }

  /**
   * A tool that ran before us may have renamed, moved or folded things. Then names and labels come
   * from the same call in the original, or in a fresh parse of the code.
   */
  written(place: Place<Callsite>): WrittenCall {
    const origin = this.origins?.find(place.node);
    if (origin?.twin) return { source: this.sourceOf(origin.original), place: origin.twin };
    if (this.tree.edited) {
      const twin = (this.#unedited ??= this.#parseAgain()).get(endOf(place.node));
      if (twin && argumentsOf(twin.place.node).length === argumentsOf(place.node).length)
        return twin;
    }
    return { source: this, place };
  }

  /** Where the file was written, which for generated text is its original's place. */
  get home(): ProjectFile {
    const original = this.origins?.only;
    return original ? this.sourceOf(original).project : this.project;
  }

  /**
   * The text of a part of `whole`, as it was written. `undefined` for one that a compiler has added,
   * such as the module in `config_1.limit`.
   */
  partText(part: t.Node, whole: t.Node, limit: number): string | undefined {
    const [original, place] = this.origins?.placeOf(part) ?? [];
    if (original && place) {
      const isCalled = outermost(place).key === "callee";
      return isCalled ? undefined : this.sourceOf(original).text.of(place.node, limit);
    }
    return this.origins?.placeOf(whole) ? undefined : this.text.of(part, limit);
  }

  /** An original that we cannot read has our tree, and its own name. */
  sourceOf(original: Original): SourceFile {
    return remember(this.#originals, original, () => {
      const project = this.project.locate(original.path);
      const { code, tree } = original.tree ? { ...original, tree: original.tree } : this;
      return new SourceFile(code, tree, project);
    });
  }

  site(call: Place<Callsite>): Site {
    const { source, place } = this.written(call);
    const origin = this.origins?.find(call.node);
    const position = this.origins ? origin?.position : callPosition(place.node, this.code);
    if (!position && this.origins && call.node.loc) {
      warnOnce(
        `${this.project.file} was changed by another tool before we saw it, and no source map leads back, so its calls ` +
          "get the unknown site. Run callsite.macro first, or turn on that tool's source maps.",
        "generated",
      );
    }
    if (!position) return UNKNOWN_SITE;
    const { file, module } = origin ? this.sourceOf(origin.original).project : this.project;
    return { file, ...position, function: source.names.name(place.owner), module };
  }

  argumentTexts(call: Place<Callsite>, limit?: number): string[] {
    const { source, place } = this.written(call);
    return argumentsOf(place.node).map((argument) => source.text.of(argument, limit));
  }

  calleeText(call: Place<Callsite>): string {
    const { source, place } = this.written(call);
    return source.text.of(calleeOf(place.node));
  }

  /** One of the names of the function that `call` stands in. */
  functionName(call: Place<Callsite>, form: "name" | "short" | "signature" | "mangled"): string {
    const { source, place } = this.written(call);
    if (form === "mangled") source.#warnOfNamesake(place.owner);
    return source.names[form](place.owner);
  }

  #warnOfNamesake(owner: Place | undefined): void {
    const namesake = this.names.namesakeAround(owner);
    if (!namesake || isInstalled(this.project.path ?? "")) return;
    const name = this.names.name(namesake);
    warnOnce(
      `${this.project.file}:${namesake.node.loc?.start.line ?? 0}: several functions here are called ${name}, so a mangled name depends on their order, ` +
        "and passes to another when one is added above. Give the function a name of its own. That changes its mangled name once.",
      `namesake ${this.project.module} ${name}`,
    );
  }

  #parseAgain(): Map<number | undefined, WrittenCall> {
    const tree = attempt(
      () => treeOf(parseFile(this.project.path ?? "file.tsx", this.code)),
      "syntax",
    );
    if (!tree) return new Map();
    const source = new SourceFile(this.code, tree, this.project);
    return new Map(tree.callsites.map((place) => [endOf(place.node), { source, place }]));
  }
}
