// Tracked functions that are called under other names than their own. `all` is to be `ALL`.
const { IMPORT } = require("./notes");

const FILES = {
  "lib/note.ts": `${IMPORT} export const note = (site = caller()) => site.file;`,
  "lib/unnamed.ts": `${IMPORT} export default (site = caller()) => site.file;`,
  "lib/levels.ts": `${IMPORT} export const levels = { $low(site = caller()) { return site.file; } };`,
  "lib/base.ts": `${IMPORT} export class Base { at: string; constructor(site = caller()) { this.at = site.file; } }`,
  "lib/heir.ts":
    'import { Base } from "./base"; export class Heir extends Base {} export { note as jot } from "./note";',
  "lib/key.ts": 'export const key = ("$l" + "ow") as never;',
  "use/a.ts": 'import { note } from "../lib/note"; export default note();',
  "use/b.ts": 'import f from "../lib/unnamed"; export default f();',
  "use/c.ts":
    'import { levels } from "../lib/levels"; import { key } from "../lib/key"; // @ts-ignore\nexport default levels[key]();',
  "use/d.ts": 'import { levels } from "../lib/levels"; export default levels.$low();',
  "use/(e) [x].ts":
    'import { Heir, jot } from "../lib/heir"; export default new Heir().at + jot();',
  "all.ts": `import a from "./use/a"; import b from "./use/b"; import c from "./use/c"; import d from "./use/d";
    import e from "./use/(e) [x]"; export const all = [a, b, c, d, e].join();`,
};
const ALL = "use/a.ts,use/b.ts,use/c.ts,use/d.ts,use/(e) [x].tsuse/(e) [x].ts";

module.exports = { ALL, FILES };
