// src/stack.ts
import { caller, type Caller } from "callsite.macro";

function printStack(site = caller("parent")) {
  for (let at: Caller<"parent"> | undefined = site; at; at = at.parent) {
    console.log(`at ${at.function || "the top"} (${at.file}:${at.line})`);
  }
}

async function save(_site = caller("parent")) {
  await new Promise((resolve) => setTimeout(resolve));
  printStack();
}
const checkout = (_site = caller("parent")) => save();

checkout();
