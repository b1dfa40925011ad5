import { UsageError } from "../diagnostics";
import { withoutQuery } from "../project/project-file";
import { LINE_END } from "./text";

interface Located {
  loc?: { line: number; column: number };
}

/** Of a longer line, such as a bundle's, a frame shows only this many characters. */
const WIDTH = 200;

/** The text with each line cut to the part around `column`, and where that column then is. */
function trimmed(code: string, column: number): [code: string, column: number] {
  const from = column < WIDTH ? 0 : column - WIDTH / 2;
  const cut = (line: string): string =>
    (from > 0 && line.length > from ? "…" : "") +
    line.slice(from, from + WIDTH) +
    (line.length > from + WIDTH ? "…" : "");
  return [code.split(LINE_END).map(cut).join("\n"), from > 0 ? column - from + 1 : column];
}

/** Gives a usage error or a syntax error from `action` its place, and the lines around that. */
export function withCodeFrames<T>(file: { filename: string; code: string }, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const at = error instanceof UsageError ? error.node?.loc?.start : (error as Located).loc;
    if (!at && /^Maximum call stack/.test((error as Error).message))
      throw new UsageError(
        `${withoutQuery(file.filename)} is nested too deeply to be compiled; keep a part of its deepest expression in a variable`,
      );
    if (!at) throw error;
    const { codeFrameColumns } = require("@babel/code-frame") as typeof import("@babel/code-frame");
    const start = { line: at.line, column: at.column + 1 };
    const message = (error as Error).message.replace(/ \(\d+:\d+\)$/, "");
    const heading = `${withoutQuery(file.filename)}:${start.line}:${start.column}: ${message}`;
    const [code, column] = trimmed(file.code, start.column);
    const framed = new SyntaxError(
      `${heading}\n${codeFrameColumns(code, { start: { ...start, column } })}`,
    );
    framed.stack = `SyntaxError: ${framed.message}`; // our frames would only bury the user's
    throw framed;
  }
}
