/** One part of a function's name, such as `Cart` or `total`. */
export interface NameSegment {
  name: string;
  /** Set on a member of a class's instances, as opposed to a static one. */
  instance?: boolean;
  /** How many functions of the same full name come earlier in the file. Absent when none do. */
  ordinal?: number;
}

/** What a mangled name holds. */
export interface NameParts {
  /** As a site's `module`: `"shop/src/cart"`. */
  module: string;
  /** As a site's `function`: `"Cart.total"`, or `""` for the module's own symbol. */
  function: string;
  /** The file's extension with its dot, or `""` if it has none. `".ts"` unless given. */
  extension?: string;
  /** `function` in parts, with what tells namesakes apart. Ignored unless it spells `function`. */
  segments?: NameSegment[];
}

/** Joins with dots, except before a computed key: `Cart[Symbol.iterator]`. */
export function joinSegments(segments: readonly NameSegment[]): string {
  return segments.map(({ name }, i) => (i === 0 || name[0] === "[" ? name : "." + name)).join("");
}

export function segmentsOf(parts: NameParts): NameSegment[] {
  if (parts.segments && joinSegments(parts.segments) === parts.function) return parts.segments;
  return parts.function === "" ? [] : parts.function.split(/\.(?!\[)/).map((name) => ({ name }));
}
