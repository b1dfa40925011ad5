const fs = require("node:fs");
const path = require("node:path");
const { REPO } = require("../support/project");
const { runSamples } = require("../support/run-samples");
const { blocksOf } = require("../support/samples");
const { typeErrors } = require("../support/type-check");

const read = (file) => fs.readFileSync(path.join(REPO, file), "utf8");
const PAGES = [
  "README.md",
  ...fs
    .readdirSync(`${REPO}/docs`)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const SET_UP = "docs/hosts.md";
const isCode = ({ language }) => /^(?:[jt]sx?|jsonc?)$/.test(language);

test.each(PAGES.filter((page) => page !== SET_UP && blocksOf(page).some(isCode)))(
  "the samples of %s print what it shows",
  (page) => {
    const blocks = blocksOf(page);
    expect(blocks.filter((block) => isCode(block) && !block.file)).toEqual([]);
    expect(blocks.findLastIndex(({ language }) => /^tsx?$/.test(language))).toBeLessThan(
      blocks.findLastIndex(({ language }) => /text|console/.test(language)),
    );
    for (const { shown, printed } of runSamples(page)) expect(printed).toBe(shown);
  },
);

test("the samples pass a strict type check", () => {
  const samples = PAGES.flatMap((page) =>
    blocksOf(page)
      .filter(({ language }) => /^tsx?$/.test(language) && page !== SET_UP)
      .map(({ file, code }, i, all) => {
        const isRedefined = all.slice(i + 1).some((later) => later.file === file);
        return [
          `${path.basename(page, ".md")}/${file.replace(/\w+\.tsx?$/, isRedefined ? `${i}$&` : "$&")}`,
          code,
        ];
      }),
  );
  expect(samples.length).toBeGreaterThan(15);
  expect(typeErrors(Object.fromEntries(samples))).toBe("");
});

test("each set-up file is used by a test with the real host", () => {
  const tests = fs.readdirSync(`${REPO}/__tests__/hosts`).filter((name) => name.endsWith(".js"));
  const all = tests.map((name) => read(`__tests__/hosts/${name}`)).join();
  const files = blocksOf(SET_UP)
    .filter(isCode)
    .map(({ file }) => file);
  expect(files.filter((file) => !all.includes(`setUp("${file}")`))).toEqual([]);
});

test("the README's set-up files are those of the set-up page", () => {
  const files = blocksOf("README.md").filter(({ language }) => /^js/.test(language));
  expect(files).toHaveLength(2);
  expect(blocksOf(SET_UP)).toEqual(expect.arrayContaining(files));
});

test("users' pages have none of the implementation's words", () => {
  const pages = PAGES.filter((page) => !page.endsWith("architecture.md"));
  const words = /\b(?:doors?|carr(?:y|ies)|shapes?|witness\w*|objections?|in view)\b/gi;
  expect(pages.flatMap((page) => read(page).match(words) ?? [])).toEqual([]);
});

test.each([
  ["README.md", "basic", 1],
  ["docs/recipes.md", "recipes", Infinity],
])("the samples of %s start with examples/%s", (page, example, count) => {
  const files = fs
    .readdirSync(`${REPO}/examples/${example}/src`)
    .map((name) => [`src/${name}`, read(`examples/${example}/src/${name}`)]);
  const samples = blocksOf(page)
    .filter(({ language }) => /^tsx?$/.test(language))
    .slice(0, count)
    .map(({ file, code }) => [file, code]);
  expect(Object.fromEntries(samples)).toEqual(Object.fromEntries(files));
});

test.each([...PAGES, "CONTRIBUTING.md"])("the links of %s lead somewhere", (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, to, anchor]) => {
      const headings = read(to ? path.join(path.dirname(page), to) : page).match(/(?<=^#+ ).*/gm);
      return (
        anchor &&
        !headings.some(
          (heading) =>
            heading
              .toLowerCase()
              .replace(/[^\w -]/g, "")
              .replaceAll(" ", "-") === anchor,
        )
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README's picture is what its sample prints today", () => {
  expect(read("docs/terminal.svg")).toBe(require("../../scripts/terminal-picture").picture());
});
