import { UsageError } from "../diagnostics";
import { withoutQuery } from "../project/project-file";

interface Located {
  loc?: { line: number; column: number };
}

/** Gives a usage error or a syntax error from `action` its place, and the lines around that. */
export function withCodeFrames<T>(file: { filename: string; code: string }, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const at = error instanceof UsageError ? error.node?.loc?.start : (error as Located).loc;
    if (!at) throw error;
    const { codeFrameColumns } = require("@babel/code-frame") as typeof import("@babel/code-frame");
    const start = { line: at.line, column: at.column + 1 };
    const message = (error as Error).message.replace(/ \(\d+:\d+\)$/, "");
    const heading = `${withoutQuery(file.filename)}:${start.line}:${start.column}: ${message}`;
    const framed = new SyntaxError(`${heading}\n${codeFrameColumns(file.code, { start })}`);
    framed.stack = `SyntaxError: ${framed.message}`; // our frames would only bury the user's
    throw framed;
  }
}
