import { caller, enforce, log } from "callsite.macro";

export class Stock {
  readonly #counts = new Map([["tea", 2]]);

  take(item: string, site = caller()): number {
    const left = enforce(this.#counts.get(item), `no ${item} left`) - 1;
    this.#counts.set(item, left);
    log.info("taken", { item, left, by: `${site.file}:${site.line}` });
    return left;
  }
}
