import type { Level } from "../api";
import * as b from "../emit/build";
import { LEVELS } from "../project/options";
import { isWithin, normalPath } from "../project/project-file";
import type { SourceFile } from "../source/source-file";
import type { Call } from "../source/syntax";
import { isUnused } from "../source/tree";
import { siteLiteral } from "../passing/site-literal";
import type { Macro } from "./macro";
import { planIf } from "./branching";
import { consoleCall, prefixOf } from "./printing";
import { sinkLoader } from "./sink-import";

/** The lowest level that is compiled in. */
function threshold({ project, home }: SourceFile): (typeof LEVELS)[number] {
  const { settings } = project;
  const [nearest] = Object.entries(settings.logLevels ?? {})
    .map(([path, level]) => ({ path: normalPath(path), level }))
    .filter(({ path }) => isWithin(project, path) || isWithin(home, path))
    .sort((x, y) => y.path.length - x.path.length);
  return nearest?.level ?? settings.logLevel ?? "trace";
}

export const log =
  (level: Level): Macro =>
  ({ place }, unit) => {
    const { editor, source } = unit;
    if (LEVELS.indexOf(level) < LEVELS.indexOf(threshold(source))) return editor.drop(place);

    const sink = sinkLoader(unit, "logSink", place);
    if (!sink) {
      // The prefix is the format, so no argument of the user's is read as one.
      const prefix = prefixOf(unit, place);
      const [format, ...filler] = prefix.includes("%")
        ? [`${prefix.replaceAll("%", "%%")}%s`, ""]
        : [prefix];
      const method = level === "fatal" ? "error" : level;
      return editor.replace(place, (node: Call) => {
        const first = editor.callHelper(
          "withLevel",
          b.literal(level),
          editor.located(place, b.literal(format)),
        );
        return consoleCall(unit, place, method, first, ...filler.map(b.literal), ...node.arguments);
      });
    }
    const site = siteLiteral(unit, place);
    planIf(unit, place);
    editor.replace(place, (node: Call) => {
      const enabled = editor.callHelper(
        "logEnabled",
        sink(),
        b.literal(level),
        b.literal(source.home.module),
      );
      const record = b.record({
        level: b.literal(level),
        args: b.array(node.arguments),
        site: site(),
      });
      const logged = b.logical(enabled, "&&", b.at(node, editor.callHelper("log", sink(), record)));
      return isUnused(place) ? logged : b.unary("void", logged);
    });
  };
