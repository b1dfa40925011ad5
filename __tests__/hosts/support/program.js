// One small program for every host. Stripping the interface would move the call up from line 6.
const NOTE = `import { caller } from "callsite.macro";
export function note(text: string, site = caller()): string {
  return text + " at " + site.file + ":" + site.line + ":" + site.column;
}`;

const main = (specifier) => `import { dump } from "callsite.macro";
import { note } from "${specifier}";
interface Trap {
  gone: true;
}
const text: string = note("noted");
dump(text);`;

/** main.ts and note.ts. `extension` is what the import is written with. */
const program = (extension = "") => ({ "note.ts": NOTE, "main.ts": main(`./note${extension}`) });

/** The function gains a parameter, so a caller that is stale passes its site in the wrong one. */
const CHANGED = {
  "note.ts": NOTE.replace("site = ", "added = 0, site = ").replace('" at "', '" now at "'),
};

const printed = (word = "at", file = "main.ts") =>
  `[${file}:7:1] text = 'noted ${word} ${file}:6:22'\n`;

module.exports = { CHANGED, NOTE, printed, program };
