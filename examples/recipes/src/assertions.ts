// src/assertions.ts
import { caller } from "callsite.macro";

export function assertEqual<T>(actual: T, expected: T, site = caller("args")) {
  if (Object.is(actual, expected)) return;
  throw new Error(`${site.file}:${site.line}: ${site.args[0]} is ${actual}, not ${expected}`);
}

export function assertThrown(action: () => unknown, site = caller("args")) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error(`${site.file}:${site.line}: ${site.args[0]} did not throw`);
}
