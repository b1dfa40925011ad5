// oxc parses by recursion on the native stack, and a text that overflows it kills the whole process.
// So before oxc is given a text, this estimates from its characters how deep its tree could be.

/** About how much stack each thing takes, in units of a few hundred bytes. */
const COST = { bracket: 8, operator: 2, word: 1 };
/** Less than half of what a worker thread has. */
const BUDGET = 4000;

const CONTINUES_IF = /\s*else\b/y;

/** Whether the character at `index` ends a list's item or a statement, and so all that was open in it. */
function endsItem(code: string, index: number): boolean {
  const character = code[index];
  if (character === ",") return true;
  const endsLine = character === "}" && (code[index + 1] === "\n" || code[index + 1] === "\r");
  if (character !== ";" && !endsLine) return false;
  CONTINUES_IF.lastIndex = index + 1;
  return !CONTINUES_IF.test(code);
}

/** It errs on the side of yes, which only costs time. */
export function mayNestDeeply(code: string): boolean {
  const outer: [floor: number, depth: number][] = [];
  // `floor` is the depth at which each item of the innermost list starts.
  let floor = 0;
  let depth = 0;
  let isInWord = false;
  for (let i = 0; i < code.length && depth < BUDGET; i++) {
    const point = code.charCodeAt(i);
    const isLetter = (point >= 97 && point <= 122) || (point >= 65 && point <= 90);
    if (isLetter && !isInWord) depth += COST.word;
    isInWord = isLetter;
    if (isLetter || point <= 32 || point > 126 || (point >= 48 && point <= 57)) continue;

    const character = code[i];
    if (character === "(" || character === "[" || character === "{") {
      outer.push([floor, depth + COST.operator]);
      floor = depth += COST.bracket;
    } else if (character === ")" || character === "]" || character === "}") {
      [floor, depth] = outer.pop() ?? [floor, depth];
    } else {
      depth += COST.operator;
      // A comma does not close an element or a list of type arguments.
      if (character === "<") floor += COST.operator;
    }
    if (endsItem(code, i)) depth = floor;
  }
  return depth >= BUDGET;
}
