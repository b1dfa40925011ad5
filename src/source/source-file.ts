import type * as t from "@babel/types";
import type { Site } from "../api";
import { attempt } from "../project/file-cache";
import type { ProjectFile } from "../project/project-file";
import { FunctionNames } from "./function-names";
import { parseFile, treeOf } from "./parse";
import { callPosition } from "./position";
import type { Invocation } from "./syntax";
import { TextReader } from "./text";
import type { Place, Tree } from "./tree";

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
  place: Place<Invocation>;
}

/** A call is known by where it ends: React Compiler starts one in a default at its parameter. */
const endOf = ({ loc }: t.Node): number | undefined => loc?.end.index;

/** One file's text, and the facts read from it. */
export class SourceFile {
  readonly text: TextReader;
  readonly names: FunctionNames;
  #original: Map<number | undefined, WrittenCall> | undefined;

  constructor(
    readonly code: string,
    readonly tree: Tree,
    readonly project: ProjectFile,
  ) {
    this.text = new TextReader(code, tree);
    this.names = new FunctionNames(tree, this.text, project);
  }

  /**
   * A plugin that ran before us may have renamed, moved or folded things, as React Compiler does.
   * Then names and labels come from the same call in a fresh parse of the code.
   */
  written(place: Place<Invocation>): WrittenCall {
    if (this.tree.edited) {
      const twin = (this.#original ??= this.#parseAgain()).get(endOf(place.node));
      if (twin?.place.node.arguments.length === place.node.arguments.length) return twin;
    }
    return { source: this, place };
  }

  site(call: Place<Invocation>): Site {
    const { source, place } = this.written(call);
    const position = callPosition(place.node, this.code);
    if (!position) return UNKNOWN_SITE;
    const { file, module } = this.project;
    return { file, ...position, function: source.names.name(place.owner), module };
  }

  argumentTexts(call: Place<Invocation>, limit?: number): string[] {
    const { source, place } = this.written(call);
    return place.node.arguments.map((argument) => source.text.of(argument, limit));
  }

  /** One of the names of the function that `call` stands in. */
  functionName(call: Place<Invocation>, form: "name" | "short" | "signature" | "mangled"): string {
    const { source, place } = this.written(call);
    return source.names[form](place.owner);
  }

  #parseAgain(): Map<number | undefined, WrittenCall> {
    const tree = attempt(() => treeOf(parseFile(this.project.path ?? "file.tsx", this.code)));
    if (!tree) return new Map();
    const source = new SourceFile(this.code, tree, this.project);
    return new Map(tree.calls.map((place) => [endOf(place.node), { source, place }]));
  }
}
