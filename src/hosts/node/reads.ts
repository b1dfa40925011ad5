// tsx, Playwright and Node 20's `require` read a module's file themselves, past every hook. So while
// a file is being loaded, the first read of it is answered with its compiled text.
import fs from "node:fs";

const answers = new Map<unknown, string>();
let original = fs.readFileSync;

const answering = ((...args: Parameters<typeof original>) => {
  const source = answers.get(args[0]);
  if (source === undefined) return original(...args);
  withdraw(args[0]);
  return args[1] ? source : Buffer.from(source);
}) as typeof original;

export function withdraw(path: unknown): void {
  answers.delete(path);
  if (answers.size === 0 && fs.readFileSync === answering) fs.readFileSync = original;
}

/** Gives what withdraws the answer, in case nothing reads it. */
export function answerRead(path: string, source: string): () => void {
  if (answers.size === 0 && fs.readFileSync !== answering)
    [original, fs.readFileSync] = [fs.readFileSync, answering];
  answers.set(path, source);
  return () => withdraw(path);
}

/** Whether the answer for a file is still waiting. It is withdrawn, since the program is about to run. */
export function wentUnread(path: string): boolean {
  const isWaiting = answers.has(path);
  withdraw(path);
  return isWaiting;
}
