// src/once.ts
import { caller } from "callsite.macro";

const warned = new Set<string>();

function warnOnce(text: string, { file, line, column } = caller()) {
  const place = `${file}:${line}:${column}`;
  if (warned.has(place)) return;
  warned.add(place);
  console.log(`${place}: ${text}`);
}

for (const size of [1, 2, 3]) {
  warnOnce(`size ${size} is deprecated`);
  if (size > 1) warnOnce("so is any size over 1");
}
