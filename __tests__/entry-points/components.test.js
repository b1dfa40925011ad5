const { splice } = require("../support/project");

const IMPORT = 'import callsite, { dump, here, log, sourceText } from "callsite.macro";';
const WITH_TEMPLATE = {
  vue: (template) => `<script setup>${IMPORT}</script>\n<template>${template}</template>`,
  svelte: (template) => `<script>${IMPORT}</script>\n${template}`,
  astro: (template) => `---\n${IMPORT}\n--- ${template}`,
};
const compile = (framework, template) =>
  splice(WITH_TEMPLATE[framework](template), { file: `a.${framework}` });

test.each([
  ["vue", "<p>{{ 1 < dump(a) }}</p>"],
  ["vue", `<template v-if="a > 1"><p :id="here().line" /></template>`],
  ["vue", '<p @click="log.info" />'],
  ["svelte", "<textarea>{`${dump(a)}`}</textarea>"],
  ["svelte", '<p title="at {callsite.here().line}">a</p>'],
  ["svelte", "{#if { a: '}' } && dump.steps(a)}b{/if}"],
  ["svelte", "<p onclick={() => log.info('>')} />"],
  ["astro", "{xs.map((x) => <p>{dump(x)}</p>)}"],
])("a macro in a template is a compile error, in %s: %s", (framework, template) => {
  expect(() => compile(framework, template)).toThrow(
    /a\.\w+:[23]:\d+: [\w.]+ is a macro[^]*> [23] \|/,
  );
});

test.each([
  [
    "vue",
    `<p title="dump(a)">dump(a) {{ "dump(a)" + o.dump(a) }}<!-- {{ dump(a) }} --></p><p v-pre>{{ dump(a) }}</p>`,
  ],
  ["vue", '<p v-for="log in logs">{{ log.info() }}</p><A #default="{ dump }">{{ dump() }}</A>'],
  ["svelte", "{#each logs as log}{log.info()}{/each}<style>p { dump(a) }</style>"],
  ["astro", "{a && <p>Click here (or wait)</p>}{`here (or ${a})`}{a // dump(a)\n}"],
  ["svelte", "{#if `here (1)`}{a /* dump(a) */}{/if}"],
  ["astro", "<script is:inline>{ dump(a) }</script>{a && <p>see the log</p>}"],
])("this is not, in %s: %s", (framework, template) => {
  expect(compile(framework, template)).toBe(WITH_TEMPLATE[framework](template).replace(IMPORT, ""));
});

test.each([
  ["a.vue", "<!-- <script>#</script> --><docs><script>#</script></docs>\r\n<script>@</script>"],
  [
    "a.vue",
    '<template><template #a>{{ "</template>" }}</template></template>\n<script src="./a.js"></script><script setup>@</script>',
  ],
  [
    "a.svelte",
    '{@html "<script>#</script>"}<ul><li>a<li>b<br></ul>\n<script context="module">@</script>',
  ],
  ["a.vue", `<template lang="pug">p(v-if="n<max") it's small</template>\n<script>@</script>`],
  ["a.svelte", "<p>one<div>two</div>\n<script>@</script><p>three</p>"],
  ["a.svelte", `{s.replace(/'/g, "")}{s.replace(/["{]/, '')}\n<script>@</script>`],
  ["a.svelte", "{a // it's {\n}<script>@</script>"],
  ["a.svelte", "<textarea><script></textarea>\n<script>@</script>"],
  ["a.astro", '<script type="application/json">#</script>\n<p><script>@</script></p>'],
])("only the script is compiled, in %s: %s", (file, layout) => {
  const script = "x = require(`callsite.macro`).here().line";
  const code = layout.replaceAll("#<", `${script}<`);
  expect(splice(code.replace(">@<", `>${script}<`), { file })).toMatch(
    new RegExp(
      `^${code.replace(/[^\w\s]/g, "\\$&").replace("\\>\\@\\<", `>x = \\({ file: "${file}", line: 2, .*\\).line<`)}$`,
    ),
  );
});

test("a variable that a template or a parent may assign proves nothing", () => {
  const code =
    '<script>import { caller } from "callsite.macro"; export let f = (s = caller()) => s; f();</script>';
  expect(splice(code, { file: "a.svelte" })).toContain(" f();");
});

test.each([
  "<!-- licence -->\n---\n@\n---",
  "---\n/*\n---\n*/ const text = `\n---\n`;\n@\n---\n<hr>\n---",
])("Astro's frontmatter is found in %j", (layout) => {
  const code = splice(layout.replace("@", `${IMPORT} here();`), { file: "a.astro" });
  expect(code.replace(/ ;?\({ file: "a.astro".*/, "@")).toBe(layout);
});

test("a component that names the package in no script that is compiled fails", () => {
  expect(() => splice(`<p>\n<script>${IMPORT}</script></p>`, { file: "a.svelte" })).toThrow(
    /a.svelte:2:\d+: this component names[^]*> 2 \|/,
  );
  const commented = `<!-- ${IMPORT} -->`;
  expect(splice(commented, { file: "a.svelte" })).toBe(commented);
});

test("Svelte and Vue take what we make of runes and props", () => {
  const svelte = `<script>${IMPORT} class A { big = $derived(dump.steps([1].filter(Boolean))) }</script>`;
  expect(
    require("svelte/compiler").compile(splice(svelte, { file: "a.svelte" }), {}).js.code,
  ).toContain("$.derived");
  const { compileScript, parse } = require("vue/compiler-sfc");
  const vue = `<script setup lang="ts">${IMPORT} const { a = dump(1) } = defineProps<{ a?: number }>();</script>`;
  expect(
    compileScript(parse(splice(vue, { file: "a.vue" })).descriptor, { id: "a" }).content,
  ).toContain("[a.vue:1:");
});
