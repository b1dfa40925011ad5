"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
const note_1 = require("./note");
function pay(a = 1, b = 2) { (0, note_1.note)("paid " + (a - b) * 2 /* level.high */ * -1, { file: "src/main.ts", line: 3, column: 30, function: "pay", module: "shop/src/main", args: ["\"paid \" + (a - b) * level.high * level.low"] } /* level.low */); }
pay();
// Expanded by callsite-macro compile.
//# sourceMappingURL=main.js.map