// Production builds that skip files by a survey. These calls bear no tracked name, or an unusual one.
const fs = require("node:fs");
const { app, sh } = require("./support/hosts");

const IMPORT = 'import { caller } from "callsite.macro";';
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

test("next build starts the loader for few files, and for one more once it needs it", () => {
  const root = app({
    ...FILES,
    "lib/late.ts": 'export const late = () => "plain";',
    "use/late.ts": 'import { late } from "../lib/late"; export default late();',
    "app/layout.js":
      "export default function Layout({ children }) { return <html><body>{children}</body></html>; }",
    "app/page.js":
      'import { all } from "../all"; import late from "../use/late"; export default function Page() { return <p>{`${all};${late}`}</p>; }',
    "next.config.mjs": `import { withCallsite } from "callsite.macro/next";
      const config = withCallsite({ typescript: { ignoreBuildErrors: true } });
      console.log(Object.values(config.turbopack.rules)[0][0].condition.all[2].any[0].content);
      export default config;`,
  });
  const page = () => fs.readFileSync(`${root}/.next/server/app/index.html`, "utf8");
  expect(sh(root, "next build")).toContain("\\$low|Base|note");
  expect(page()).toContain(`${ALL};plain`);
  fs.writeFileSync(
    `${root}/lib/late.ts`,
    `${IMPORT} export const late = (site = caller()) => site.file;`,
  );
  sh(root, "next build");
  expect(page()).toContain(`${ALL};use/late.ts`);
});

test("vite build gives the same bytes as with a plugin that rules a survey out", () => {
  const root = app({
    ...FILES,
    "main.ts": 'import { all } from "./all"; import { f } from "./swapped"; console.log(all, f());',
    "swapped.ts": 'export const f = () => "plain";',
    "other.ts": `${IMPORT} export const f = (site = caller()) => site.file;`,
    "vite.config.mjs": `import callsite from "callsite.macro/vite";
      const asks = { name: "asks", enforce: "pre", resolveId() {} };
      export default {
        plugins: [callsite(), process.env.WHOLE && asks],
        resolve: { alias: { "./swapped": import.meta.dirname + "/other.ts" } },
        build: { lib: { entry: "main.ts", formats: ["es"], fileName: () => "main.mjs" } },
      };`,
  });
  const built = (env) => (sh(root, `${env} vite build`), sh(root, "cat dist/main.mjs"));
  expect(built("WHOLE=1")).toBe(built(""));
  expect(sh(root, "node dist/main.mjs")).toContain(`${ALL} main.ts`);
});
