// Finds the code in a Vue, Svelte or Astro component: its script elements, and its template's
// expressions. It knows only as much of each language as it takes to tell code from text.

export type Framework = "vue" | "svelte" | "astro";
export type Span = readonly [start: number, end: number];

export interface ScriptElement {
  span: Span;
  attributes: Map<string, string>;
  isTopLevel: boolean;
}

export interface Markup {
  scripts: ScriptElement[];
  expressions: Span[];
}

const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const RAW = /^(?:script|style|textarea|title)$/;

/** What is text inside code: a string, a comment, or a regular expression where one may stand. */
export const TEXT_IN_CODE = [
  /"(?:[^"\\\n]|\\.)*"|(?<!\w)'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`/,
  /\/\*[^]*?\*\/|(?<![:\w])\/\/.*/,
  /\/(?<=[(,=:[!&|?] ?\/)(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//,
]
  .map(({ source }) => source)
  .join("|");

const IN_BRACES = new RegExp(`[{}]|${TEXT_IN_CODE}`, "g");
const FENCE = new RegExp(`^[ \\t]*---|${TEXT_IN_CODE}`, "gm");

/** The code between Astro's fences, and where the markup starts. */
export function frontmatterOf(code: string): { span?: Span; end: number } {
  const start = /^(?:\s|<!--(?:(?!-->)[^])*-->|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*---/.exec(
    code,
  )?.[0].length;
  FENCE.lastIndex = start ?? code.length;
  for (let match; start && (match = FENCE.exec(code));)
    if (match[0].trim() === "---") return { span: [start, match.index], end: FENCE.lastIndex };
  return { end: 0 };
}

interface Open {
  name: string;
  isLiteral: boolean;
  /** An element such as `<p>` may end with no tag, and then holds no script. */
  hasEndTag?: boolean;
}

class Scanner {
  readonly markup: Markup = { scripts: [], expressions: [] };
  readonly #open: Open[] = [];
  readonly #around = new Map<ScriptElement, Open[]>();

  constructor(
    private readonly code: string,
    private readonly isVue: boolean,
    private at: number,
  ) {
    const next = isVue ? /<!--|<\/?[A-Za-z]|\{\{/g : /<!--|<\/?[A-Za-z]|\{/g;
    for (let token = this.#find(next); token; token = this.#find(next)) {
      if (token === "<!--") this.#find(/-->/g, true);
      else if (token.startsWith("</")) this.#close();
      else if (token.startsWith("<")) this.#element();
      else if (isVue) this.#mustache();
      else this.#braces();
    }
    for (const [script, around] of this.#around)
      script.isTopLevel = !around.some((one) => one.hasEndTag);
  }

  /** Moves to the next match, or `past` it; to the end if there is none. */
  #find(pattern: RegExp, past = false): string | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.code);
    this.at = match ? (past ? pattern.lastIndex : match.index) : this.code.length;
    return match?.[0];
  }

  #take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const [text = ""] = pattern.exec(this.code) ?? [];
    this.at += text.length;
    return text;
  }

  #expression(span: Span): void {
    if (!this.#open.some(({ isLiteral }) => isLiteral)) this.markup.expressions.push(span);
  }

  #mustache(): void {
    const start = (this.at += 2);
    if (this.#open.length > 0 && this.#find(/\}\}/g)) this.#expression([start, this.at]);
  }

  #braces(): void {
    const start = ++this.at;
    for (let depth = 1; depth > 0;) {
      const token = this.#find(IN_BRACES, true) ?? "}";
      depth += token === "{" ? 1 : token === "}" ? -1 : 0;
    }
    this.#expression([start, this.at - 1]);
  }

  #close(): void {
    const name = this.#take(/<\/[^\s>]*/y).slice(2);
    const index = this.#open.findLastIndex((element) => element.name === name);
    const [closed] = index < 0 ? [] : this.#open.splice(index);
    if (closed) closed.hasEndTag = true;
  }

  #element(): void {
    const name = this.#take(/<[^\s/>]*/y).slice(1);
    const attributes = this.#attributes(name === "script");
    if (this.#take(/\/?>/y) === "/>" || VOID.test(name)) return;
    const isTopLevel = this.#open.length === 0;
    const isHtml = name === "template" && /^(?:html)?$/.test(attributes.get("lang") ?? "");
    const isRaw = RAW.test(name) || (this.isVue && isTopLevel && !isHtml);
    if (!isRaw) {
      this.#open.push({ name, isLiteral: attributes.has("v-pre") || attributes.has("is:raw") });
      return;
    }
    const start = this.at;
    const end = `</${name.replace(/\W/g, "\\$&")}\\s*>`;
    // These two hold expressions, but no elements.
    const next =
      /^(?:textarea|title)$/.test(name) && !(this.isVue && isTopLevel)
        ? `${end}|${this.isVue ? "\\{\\{" : "\\{"}`
        : end;
    while (this.#find(new RegExp(next, "g"))?.startsWith("{")) {
      if (this.isVue) this.#mustache();
      else this.#braces();
    }
    if (name !== "script") return;
    const script = { span: [start, this.at] as const, attributes, isTopLevel };
    this.markup.scripts.push(script);
    this.#around.set(script, [...this.#open]);
  }

  #attributes(arePlain: boolean): Map<string, string> {
    const attributes = new Map<string, string>();
    while (
      this.#take(/\s*/y) + this.code.charAt(this.at) !== "" &&
      !/^\/?>/.test(this.code.slice(this.at, this.at + 2))
    ) {
      const name = this.#take(this.isVue ? /[^\s=>]?[^\s=/>]*/y : /[^\s=>{]?[^\s=/>{]*/y);
      this.#take(/\s*=\s*/y);
      const start = this.at;
      const hasValue = /=\s*$/.test(this.code.slice(start - 8, start)) || name === "";
      if (hasValue) this.#value(arePlain || this.isVue);
      const value = this.code.slice(start, this.at).replace(/^["']|["']$/g, "");
      if (this.isVue && value && /^(?:[:@#.]|v-)/.test(name))
        this.#expression([start + 1, this.at - 1]);
      attributes.set(name, value);
    }
    return attributes;
  }

  #value(isPlain: boolean): void {
    const quote = this.#take(/["']/y);
    if (!quote && this.code[this.at] === "{") return this.#braces();
    if (!quote) return void this.#take(/[^\s>]*/y);
    const end = new RegExp(isPlain ? quote : `${quote}|\\{(?=[^\\n]*\\})`, "g");
    while (this.#find(end) === "{") this.#braces();
    this.at = Math.min(this.at + 1, this.code.length);
  }
}

export const scanMarkup = (code: string, framework: Framework, from: number): Markup =>
  new Scanner(code, framework === "vue", from).markup;
