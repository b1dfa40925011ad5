// src/main.ts
import { caller, dump } from "callsite.macro";

function total(a: number, b: string) {
  dump(a, b);
}

function warn(text: string, site = caller()) {
  console.log(`${text}, at ${site.file}:${site.line}`);
}

total(1, "x");
warn("low on tea");
