import type * as t from "@babel/types";
import type { Build, Editor } from "../emit/editor";
import type { Tracked } from "../proof/conventions";
import type { MacroUses } from "../source/macro-uses";
import type { SourceFile } from "../source/source-file";
import type { Place } from "../source/tree";

/** How code inside a tracked function gets at the site that the function received. */
export interface ReceivedSite {
  /** What stands in place of a slot's `caller()`. There must be a default, for `.length`. */
  slotDefault(index: number, place: Place): t.Expression;
  /** The site that came as the extra argument, for use at `place`. */
  extraFrom(place: Place): Build;
  /** The site, however it came, if it is to be had at `place`. */
  siteFrom(place: Place): Build | undefined;
}

/** What the host says of the build. */
export interface Mode {
  readonly production: boolean;
  /** Whether a coverage tool will count the branches of our output, and not only those with a position. */
  readonly instrumented?: boolean | undefined;
  /** Whether the output will not run under Node. */
  readonly forBrowser?: boolean | undefined;
}

/** One file being compiled: what is known of it, and the edits planned for it. */
export interface Unit extends Mode {
  readonly source: SourceFile;
  readonly uses: MacroUses;
  readonly tracked: Tracked;
  /** By tracked function. */
  readonly receivers: ReadonlyMap<t.Node | undefined, ReceivedSite>;
  readonly editor: Editor;
}
