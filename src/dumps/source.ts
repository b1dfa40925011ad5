// One file with dumps: where they are, and its text without them.
import { dirname } from "node:path";
import type * as t from "@babel/types";
import { UsageError, warnOnce } from "../diagnostics";
import { attempt } from "../project/attempt";
import { COMPONENT } from "../project/kinds";
import { manifestsAbove } from "../project/manifests";
import { PACKAGE } from "../project/package";
import { locateFile } from "../project/project-file";
import {
  findMacroUses,
  isPrinting,
  keysOf,
  type MacroCall,
  type MacroUses,
} from "../source/macro-uses";
import { parsePrograms, type Program } from "../source/programs";
import { macrosInTemplate, type TemplateUse } from "../source/template-uses";
import { isUnused, type Place } from "../source/tree";
import { unwrapping } from "./calls";
import { applyEdits, Text } from "./edits";
import { onlyReads } from "./effects";
import { importRemoval } from "./imports";
import { counterparts, type Change } from "./intent";

export interface Read extends Program {
  code: string;
  uses: MacroUses;
  dumps: MacroCall[];
  inTemplate: TemplateUse[];
  /** The statements that were dumps, and stay for what their arguments may do. */
  kept: t.Node[];
}

export class SourceWithDumps {
  readonly #globalDump: boolean;
  /** Whether the file is a module whatever its text is. */
  readonly #isModule: boolean;

  constructor(readonly path: string) {
    const { settings } = locateFile(path, process.cwd(), []);
    this.#globalDump = [settings, ...Object.values(settings.env ?? {})].some(
      (one) => one.globalDump,
    );
    const isInModules =
      manifestsAbove(dirname(path))[0]?.isModule === true && !/\.c[jt]s$/.test(path);
    this.#isModule = /\.m[jt]s$/.test(path) || COMPONENT.test(path) || isInModules;
  }

  mayHaveDumps(code: string): boolean {
    if (this.#globalDump || code.includes(PACKAGE)) return true;
    if (
      /^[ \t]*dump(?:\.\w+)*\(/m.test(code) &&
      !/\b(?:import|require|function|const|let|var)\b.*\bdump\b/.test(code)
    )
      warnOnce(
        `${this.path} seems to call a global dump. This command sees the option globalDump only in package.json.`,
        "global",
      );
    return false;
  }

  read(code: string): Read[] {
    return parsePrograms(this.path, code, { tokens: true, isModule: this.#isModule }).map(
      (program) => {
        const { tree, embedding } = program;
        const uses = findMacroUses(tree, { globalDump: this.#globalDump });
        const dumps = [...uses.calls.values()].filter(isPrinting);
        dumps.sort((a, b) => Number(a.place.node.start) - Number(b.place.node.start));
        const inTemplate = macrosInTemplate(
          { code, tree, embedding },
          uses,
          this.#globalDump,
        ).filter(isPrinting);
        return { ...program, code, uses, dumps, inTemplate, kept: [] };
      },
    );
  }

  /** Works from the outside in. After each round the text is read again, and checked against what was meant. */
  withoutDumps(programs: Read[]): Read[] {
    const changes = programs.map((program) => this.#changesFor(program));
    const edits = changes.flat().flatMap((change) => change.edits);
    if (edits.length === 0) return programs;
    const results = attempt(() => this.read(applyEdits(programs[0]?.code ?? "", edits)), "syntax");
    const checked = programs.map(({ tree, kept }, i): Read => {
      const result = results?.[i];
      const same = result && counterparts(tree.root.node, changes[i] ?? [], result.tree.root.node);
      if (!same)
        throw new UsageError(
          "taking its dumps out would have changed the code around them; remove them by hand",
        );
      const stays = (changes[i] ?? [])
        .map(({ node }) => tree.at(node))
        .filter(isUnused)
        .map(({ parent }) => parent?.node);
      return {
        ...result,
        kept: [...new Set([...kept, ...stays])].flatMap((node) => (node && same.get(node)) ?? []),
      };
    });
    return this.withoutDumps(checked);
  }

  #changesFor({ code, tokens = [], comments, tree, uses, dumps, inTemplate }: Read): Change[] {
    const text = new Text(code, tokens, comments);
    if (dumps.length === 0) {
      const needed = new Set(inTemplate.map(({ path }) => path[0]));
      return [importRemoval(text, tree, uses, this.#isModule, needed) ?? []].flat();
    }
    const all = new Set<Place>(dumps.map(({ place }) => place));
    const isInner = ({ parent }: Place): boolean =>
      !!parent && (all.has(parent) || isInner(parent));
    const outermost = dumps.filter(({ place }) => !isInner(place));
    const mayAct = (argument: t.Node): boolean => !onlyReads(tree, uses, argument);

    // Whether a statement needs a semicolon before it is known only once its neighbours have gone.
    const whole = outermost
      .filter(({ place }) => isUnused(place) && !mayAct(place.node))
      .map(({ place }) => place.parent as Place);
    const removed = new Set(whole.map(({ node }) => node));
    if (whole.length > 0)
      return whole.map((statement) => ({
        node: statement.node,
        edits: text.removal(statement, (node) => removed.has(node)),
      }));
    return outermost.map((call) => {
      const args = call.place.node.arguments;
      return isUnused(call.place)
        ? unwrapping(text, call.place, [], args.filter(mayAct))
        : unwrapping(
            text,
            call.place,
            args.slice(0, keysOf(call)).filter(mayAct),
            args.slice(keysOf(call)),
          );
    });
  }
}
