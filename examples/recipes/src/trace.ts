// src/trace.ts
import { callerOf } from "callsite.macro";

function trace(...args: unknown[]) {
  const site = callerOf(args, "args");
  console.log(`line ${site.line}:`, args.map((arg, i) => `${site.args[i]} is ${arg}`).join(", "));
}

trace(1 + 1, Math.max(2, 3));
