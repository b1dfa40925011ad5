import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, from the top. Imports run down. */
const LAYERS = [
  ...[
    "hosts",
    "compile",
    "check",
    "dumps",
    "drivers",
    "engine",
    "macros",
    "passing",
    "reach",
    "proof",
    "modules",
  ],
  ...["emit", "runtime", "source", "project", "mangle"],
];

/** The index and the proofs read the disk only through `look`, which keeps a record. */
const RECORDED = /^(?:drivers|macros|passing|reach|proof|modules|emit|source|project)$/;
const UNRECORDED_READS = [
  { regex: "^(node:)?fs(/promises)?$|^oxc-resolver$" },
  { regex: "/disk$", importNames: ["readText", "textIfAny"] },
].map((pattern) => ({ ...pattern, message: "Use `look`, so that the read is recorded." }));

/** These read the disk around the record. docs/architecture.md says why each may. */
const UNRECORDED = [
  "src/project/{disk,cache,save,listing,resolve-module,project-file,source-maps}.ts",
  "src/{drivers/file,source/origins,source/saved-text,reach/installed}.ts",
];

const importsRunDown = LAYERS.slice(1).flatMap((layer, i) => {
  const above = [
    ...LAYERS.slice(0, i + 1),
    ...(/reach|proof|modules/.test(layer) ? ["emit", "runtime"] : []),
  ];
  const regex = `^(\\.\\./)+(${above.join("|")})(/|$)`;
  const files = [`src/${layer}/**/*.ts`];
  const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
  const recorded = { files, ignores: UNRECORDED, rules: forbid({ regex }, ...UNRECORDED_READS) };
  return [{ files, rules: forbid({ regex }) }, ...(RECORDED.test(layer) ? [recorded] : [])];
});

export default defineConfig(
  globalIgnores(["**/dist", "**/.next", "**/coverage", "**/next-env.d.ts", "**/compiled-by-*"]),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,tsx,mts,cts}"], extends: [typescript.configs.recommended] },
  // A site parameter that is only there to be a parent is never read by name.
  {
    files: ["examples/**/*.ts"],
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**/*.{ts,mts}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Heavy modules are loaded when first needed.
      "@typescript-eslint/no-require-imports": [
        "error",
        { allow: ["^@babel/", "^@jridgewell/", "^babel-jest$", "^magic-string$", "^oxc-", "^\\."] },
      ],
    },
  },
  importsRunDown,
  { files: ["__tests__/**/*.js"], languageOptions: { globals: globals.jest } },
);
