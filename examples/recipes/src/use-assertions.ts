// src/use-assertions.ts
import { assertEqual, assertThrown } from "./assertions";

console.log(`${assertThrown(() => assertEqual("tea".length, 4))}`);
console.log(`${assertThrown(() => assertThrown(() => JSON.parse("1")))}`);
