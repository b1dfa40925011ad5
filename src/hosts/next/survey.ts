// Any loader costs Turbopack a third of its time. So where no function is tracked, a build is told to fill
// calls only within each file, and then a file that has no macro does not reach the loader.
import { basename, dirname, join, resolve } from "node:path";
import { warnOnce } from "../../diagnostics";
import type { Job } from "../../drivers/text";
import { recordOf } from "../../modules/scripts";
import { attempt } from "../../project/attempt";
import { Listing } from "../../project/listing";
import type { Options } from "../../project/options";
import { PACKAGE } from "../../project/package";
import { locateFile } from "../../project/project-file";
import { mayHaveTracked, takesTracking } from "../../reach/survey";
import { anyLayer } from "./resolver";
import type { TurbopackSettings } from "./settings";

/** These hold no route. A script in one of them is still read if it is imported. */
const ANYWHERE = /^(?:node_modules|\.next|\.git)$/;
const AT_THE_TOP = /^(?:\..*|public|out|coverage)$/;

export function tracksNothing(
  root: string,
  distDir: string,
  options: Options,
  settings: TurbopackSettings,
): boolean {
  const isLeftOut = (folder: string): boolean =>
    folder === resolve(root, distDir) ||
    ANYWHERE.test(basename(folder)) ||
    (dirname(folder) === root && AT_THE_TOP.test(basename(folder)));
  const survey = (): boolean => {
    const sources = [{ values: options, folder: root }];
    const { alias, crossFile } = locateFile(
      join(root, "page.ts"),
      root,
      sources,
      "production",
    ).settings;
    if (crossFile !== undefined) return false;
    return !mayHaveTracked(new Listing(root, isLeftOut), alias, anyLayer(root, settings));
  };
  // A mistake in the options is for the loader to report.
  return attempt(survey, "syntax") ?? false;
}

/** Turbopack may come to a file by a way that we do not know, such as another plugin's alias. */
export function warnIfUnsurveyed({ filename, code }: Job): void {
  const record = code.includes(PACKAGE) && recordOf(filename, code);
  if (record && takesTracking(record))
    warnOnce(
      `${filename} may ask for its caller, but no import in the application was seen to lead to it, so calls from other files get the unknown site; set the option crossFile: true`,
    );
}
