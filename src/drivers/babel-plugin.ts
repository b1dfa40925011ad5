// The plugin asks the index whether a file needs the engine, which is loaded only when one does.
import type { BabelFile, PluginObj } from "@babel/core";
import { followedFor } from "../modules/modules";
import { Answer } from "../project/answers";
import { withoutBom } from "../project/disk";
import { checkOptions, type OptionSource } from "../project/options";
import { Inquiry, UNHOSTED } from "../reach/inquiry";
import { mayNeedWork, recordFrom } from "../source/record";
import { rootOf, withCodeFrames, type Babel } from "./babel-file";

export type { Babel };

function printed({ ast }: BabelFile): string {
  const { generate } = require("@babel/generator") as typeof import("@babel/generator");
  return generate(ast).code;
}

/** Apart from the plugin, so that the getter holds on to no AST. */
const metadataOf = (answer: Answer<Inquiry | undefined>): object => ({
  get dependencies() {
    const followed = followedFor(answer.value?.inFull(answer) ?? answer);
    const scripts = new Set(followed.flatMap(({ scripts }) => scripts));
    return [...scripts].flatMap((script) => script?.path ?? []).sort();
  },
});

export function createPlugin(babel: Babel, source: OptionSource, reach = UNHOSTED): PluginObj {
  const options = [source];
  const onEnter = new WeakMap<BabelFile, (() => void) | undefined>();

  function run(file: BabelFile): Inquiry | undefined {
    const code = withoutBom(file.code || printed(file));
    if (!mayNeedWork(code)) return undefined;
    const filename = file.opts.filename ?? undefined;
    const subject = { code, filename, root: rootOf(file), options, mode: file.opts.envName };
    const purpose = JSON.stringify([file.opts.envName, file.opts.caller]);
    const { program, comments } = file.ast;
    const inquiry = new Inquiry(reach, subject, purpose, {
      possibleImports: recordFrom([program], code).imports,
      imports: () => recordFrom([program], file.code || code, comments ?? undefined).imports,
    });
    const isGenerated = !!(file as { inputMap?: object }).inputMap;
    if (!inquiry.isClear || isGenerated || inquiry.hasLogs || inquiry.mayHaveMacros) {
      const { runPlugin } = require("./babel") as typeof import("./babel");
      onEnter.set(file, runPlugin(babel, file, { options, inquiry }));
    }
    return inquiry;
  }

  return {
    name: "callsite.macro",
    // `pre` runs before every plugin's visitor, so the order of plugins does not matter.
    pre(file) {
      withCodeFrames(file, undefined, () => checkOptions(source.values));
      reach.index.begin();
      Object.assign(file.metadata, { callsite: metadataOf(new Answer(() => run(file))) });
    },
    visitor: { Program: (_, { file }) => onEnter.get(file)?.() },
  };
}
