// src/wrapper.ts
import { asCaller, caller, callerOf } from "callsite.macro";

const report = (text: string, site = caller()) => console.log(`line ${site.line}: ${text}`);
const print = (...words: string[]) => report(words.join(" "), callerOf(words));
const warn = (text: string, site = caller()) => print("warning:", text, asCaller(site));

warn("low on tea");
