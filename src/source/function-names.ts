import { UsageError } from "../diagnostics";
import { mangle, MAX_LENGTH } from "../mangle";
import { joinSegments, type NameSegment } from "../mangle/parts";
import { attempt } from "../project/attempt";
import { append } from "../project/maps";
import type { ProjectFile } from "../project/project-file";
import { ownSegments } from "./name-segments";
import { isField, isFunction } from "./syntax";
import type { TextReader } from "./text";
import type { Place, Tree } from "./tree";

/** The names of one file's functions. `undefined` for an owner means module level. */
export class FunctionNames {
  readonly #segments = new Map<Place, NameSegment[]>();
  readonly #namesakes = new Set<Place>();
  #unique: Map<Place | undefined, NameSegment[]> | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly text: TextReader,
    private readonly project: ProjectFile,
  ) {}

  name(owner: Place | undefined): string {
    return joinSegments(this.#segmentsOf(owner));
  }

  short(owner: Place | undefined): string {
    return this.#segmentsOf(owner).at(-1)?.name ?? "";
  }

  signature(owner: Place | undefined): string {
    const node = owner?.node;
    if (!isFunction(node)) return this.name(owner);
    const { typeParameters, params, returnType } = node;
    const result = returnType && "typeAnnotation" in returnType && returnType.typeAnnotation;
    return (
      (node.async ? "async " : "") +
      (node.generator ? "*" : "") +
      this.name(owner) +
      (typeParameters ? this.text.of(typeParameters) : "") +
      `(${params.map((param) => this.text.of(param)).join(", ")})` +
      (result ? `: ${this.text.of(result)}` : "")
    );
  }

  mangled(owner: Place | undefined): string {
    const segments = (this.#unique ??= this.#numberNamesakes()).get(owner) ?? [];
    const { module, extension } = this.project;
    const name = attempt(
      () => mangle({ module, extension, function: joinSegments(segments), segments }),
      "syntax",
    );
    if (name !== undefined) return name;
    throw new UsageError(
      `this function's mangled name would pass ${MAX_LENGTH} characters; shorten its name`,
      owner?.node,
    );
  }

  /** The function, or one around it, that is told from others of its name only by their order. */
  namesakeAround(owner: Place | undefined): Place | undefined {
    this.#unique ??= this.#numberNamesakes();
    let at = owner;
    while (at && !this.#namesakes.has(at)) at = at.owner;
    return at;
  }

  #segmentsOf(owner: Place | undefined): NameSegment[] {
    if (!owner) return [];
    let segments = this.#segments.get(owner);
    if (!segments) {
      segments = [...this.#segmentsOf(owner.owner), ...ownSegments(owner, this.text)];
      this.#segments.set(owner, segments);
    }
    return segments;
  }

  /** Only functions of one full name are counted together, so no other edit can renumber them. */
  #numberNamesakes(): Map<Place | undefined, NameSegment[]> {
    const unique = new Map<Place | undefined, NameSegment[]>();
    const byName = new Map<string, Place[]>();
    for (const owner of this.tree.owners) {
      if (isField(owner.node) && !owner.node.value) continue;
      const own = ownSegments(owner, this.text);
      const segments = [...(unique.get(owner.owner) ?? []), ...own];
      const last = own.at(-1);
      if (last) {
        const key = JSON.stringify(segments.map((s) => [s.name, !!s.instance, s.ordinal ?? 0]));
        const earlier = byName.get(key) ?? [];
        const ordinal = earlier.length;
        if (earlier[0]) this.#namesakes.add(earlier[0]).add(owner);
        append(byName, key, owner);
        segments[segments.length - 1] = { ...last, ordinal };
      }
      unique.set(owner, segments);
    }
    return unique;
  }
}
