// Routes that call lib/note.ts, and a seeded series of edits that give them imports and cycles, and delete them.
const fs = require("node:fs");
const fc = require("fast-check");
const { write } = require("../../support/project");
const { eventually } = require("./hosts");
const { route } = require("./next");
const { note, noted } = require("./notes");

const COUNT = 4;

class Pages {
  #imports = Array.from({ length: COUNT }, () => new Set());

  get files() {
    return Object.assign({}, ...this.#imports.map((_, i) => this.#fileOf(i)));
  }

  #fileOf(i) {
    const types = [...this.#imports[i]].map(
      (n) => `import type { T as T${n} } from "../r${n}/route";`,
    );
    const header = `import { note } from "../../lib/all"; ${types.join("")} export type T = 1;`;
    return { [`app/r${i}/route.ts`]: route(header, "note()") };
  }

  /** With each edit, `note` takes its site in another parameter. */
  async expectFresh(root, server, numRuns) {
    const gone = new Set();
    let params = 0;
    const page = fc.nat(COUNT - 1);
    const steps = fc.sample(fc.noBias(fc.tuple(page, page, fc.nat(4))), { seed: 7, numRuns });
    for (const [turn, [i, other, kind]] of steps.entries()) {
      if (kind === 0) {
        gone.add(i);
        fs.rmSync(`${root}/app/r${i}`, { recursive: true, force: true });
      } else {
        if (!this.#imports[i].delete(other)) this.#imports[i].add(other);
        gone.delete(i);
        write(root, this.#fileOf(i));
      }
      params = (params + 1 + (kind % 2)) % 4;
      write(root, { "lib/note.ts": note(params, turn) });
      for (const n of [...this.#imports.keys()].filter((one) => !gone.has(one)))
        await eventually(
          async () => expect(await server.get(`/r${n}`)).toBe(noted(params, turn)),
          30,
        );
    }
  }
}

module.exports = { Pages };
