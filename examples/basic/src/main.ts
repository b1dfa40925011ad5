// src/main.ts
import { caller, currentFunction, dump, mangledName } from "callsite.macro";

function total(a: number, b: string) {
  dump(a, b);
  console.log(currentFunction("signature"), mangledName());
}

function check(ok: boolean, site = caller("args")) {
  if (!ok) console.log(`${site.args[0]} is false at ${site.file}:${site.line}`);
}

total(1, "x");
check(total.length > 2);
