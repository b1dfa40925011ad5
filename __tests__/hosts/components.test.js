const { write } = require("../support/project");
const { setUp } = require("../support/samples");
const { inBrowser, originOf } = require("./support/browser");
const { app, eventually, serve, sh, textsIn, watcherTest } = require("./support/hosts");
const { CHANGED, NOTE } = require("./support/program");

const VUE = `<template>
  <p>{{ text }}; {{ note("template") }}; {{ own }}; {{ line }}</p>
</template>
<script lang="ts">
import { caller, dump, here } from "callsite.macro"
import { note } from "./note"
export const declared = (site = caller()) => site.line
</script>
<script setup lang="ts" generic="T extends Array<string>">
interface Trap {
}
const text = note("script"), own = declared()
defineProps({ line: { type: Number, default: () => dump(here().line) } })
dump(own) // the end</script>`;

const SVELTE = `<svelte:head><script>var other = "{"</script></svelte:head>
<script module lang="ts">
  import { assert, caller, dump } from "callsite.macro";
  export const declared = (site = caller()) => site.line;
</script>
<p>{text}; {note("template")}; {own}; {line}</p>
<script lang="ts">
  import { note } from "./note";
  interface Trap {
  }
  let { line = 13 } = $props();
  const text = $derived(note("script")), own = $state(declared());
  assert(own > 1);
  dump(own);
</script>`;

const FRAMEWORKS = {
  vue: {
    source: VUE,
    column: 14,
    plugin: 'import framework from "@vitejs/plugin-vue";',
    mount: 'import { createApp } from "vue"; createApp(App).mount("main");',
  },
  svelte: {
    source: SVELTE,
    column: 25,
    plugin: 'import { svelte as framework } from "@sveltejs/vite-plugin-svelte";',
    mount:
      'import { mount } from "svelte"; mount(App, { target: document.querySelector("main") });',
  },
};

const shown = (name, at = "at") =>
  `script ${at} App.${name}:12:${FRAMEWORKS[name].column}; template ${at} <unknown caller>:0:0; 12; 13`;
const filesOf = (name) => ({
  "note.ts": NOTE,
  [`App.${name}`]: FRAMEWORKS[name].source,
  "main.js": `import App, { declared } from "./App.${name}";\n${FRAMEWORKS[name].mount}\ndocument.title = declared();`,
});

describe.each(Object.keys(FRAMEWORKS))("%s under Vite", (name) => {
  const viteApp = () =>
    app(
      {
        ...filesOf(name),
        "index.html": '<main></main><script type="module" src="/main.js"></script>',
        "vite.config.mjs": `${FRAMEWORKS[name].plugin} import callsite from "callsite.macro/vite";
          export default { plugins: [framework(), callsite()] };`,
      },
      { node: "node24" },
    );
  const expectShown = (tab, at) =>
    eventually(
      async () => expect(await tab.textContent("main p", { timeout: 2000 })).toBe(shown(name, at)),
      20,
    );

  watcherTest("in dev, and after the function changes", async () => {
    const root = viteApp();
    await inBrowser((await serve(root, "vite --host 127.0.0.1 --port PORT")).url, async (tab) => {
      await expectShown(tab);
      expect(await tab.title()).toBe("3");
      write(root, CHANGED);
      await expectShown(tab, "now at");
    });
  });

  test("built, with true maps", async () => {
    const server = await serve(
      viteApp(),
      "vite build --sourcemap && vite preview --host 127.0.0.1 --port PORT",
    );
    await inBrowser(server.url, async (tab, { messages }) => {
      await expectShown(tab);
      expect(await originOf(messages.find((one) => one.text().includes("own")))).toBe(
        `App.${name}:14`,
      );
    });
  });
});

test("Vue under webpack, also on a warm cache", () => {
  const root = app({
    ...filesOf("vue"),
    ...setUp("webpack.config.js"),
    "main.js": `import App from "./App.vue"; import { createSSRApp } from "vue"; import { renderToString } from "vue/server-renderer";
      renderToString(createSSRApp(App)).then(console.log);`,
    "build.js": `const { module: { rules } } = require("./webpack.config.js");
      const types = { loader: "babel-loader", options: { presets: [["@babel/preset-typescript", { allExtensions: true, onlyRemoveTypeImports: true }]] } };
      const compiler = require("webpack")({
        mode: "development", target: "node", entry: "./main.js", cache: { type: "filesystem" }, resolve: { extensions: [".ts", ".js"] },
        module: { rules: [...rules, { test: /\\.vue$/, loader: "vue-loader" }, { test: /\\.ts$/, ...types }] },
        plugins: [new (require("vue-loader").VueLoaderPlugin)()],
      });
      compiler.run((error, stats) => compiler.close(() => { if (error || stats.hasErrors()) throw error ?? stats.toString(); }));`,
  });
  const run = () =>
    sh(root, "node build.js && node dist/main.js").replace("&lt;", "<").replace("&gt;", ">");
  expect(run()).toContain(shown("vue"));
  write(root, CHANGED);
  expect(run()).toContain(shown("vue", "now at"));
});

test("Astro's frontmatter and client scripts", async () => {
  const root = app(
    {
      ...setUp("astro.config.mjs"),
      "note.ts": NOTE,
      "src/pages/[id].astro": `---
import { assert, dump, here } from "callsite.macro";
import { note } from "../../note";
interface Trap {
}
export const getStaticPaths = () => [{ params: { id: dump("a") } }];
const text = note("server");
assert(text.length > 1);
---
<p>{text}; {note("template")}</p>
<script>
  import { note } from "../../note";
  console.log(note("client"));
</script>`,
    },
    { node: "node24" },
  );
  expect(sh(root, "astro build")).toContain("[src/pages/[id].astro:6:54 getStaticPaths] a");
  const built = textsIn(`${root}/dist`, /\.(?:html|js)$/).join();
  expect(built).toContain(
    "server at src/pages/[id].astro:7:14; template at &lt;unknown caller&gt;:0:0",
  );
  expect(built).toMatch(/client.,{file:.src\/pages\/\[id\].astro.,line:13,column:15/);

  const server = await serve(root, "astro dev --host 127.0.0.1 --port PORT");
  expect(await server.get("/a")).toContain("server at src/pages/[id].astro:7:14");
  write(root, CHANGED);
  await eventually(
    async () => expect(await server.get("/a")).toContain("server now at src/pages/[id].astro:7:14"),
    20,
  );
});
