// A dev server's watcher may report a save that is half done, and drop the event for the rest.
// So we look again on its `raw` events, of which it drops none, and before we compile, as those can
// come after the request.
import { lookAgain } from "../../project/answers";
import { look, type Snapshot } from "../../project/disk";

/** The files that were reported as changed, each until it has settled. */
export class Saves {
  readonly #reported = new Map<string, Snapshot>();

  add(path: string): void {
    lookAgain();
    this.#reported.set(path, look(path));
  }

  /** Those that have changed again since they were reported. */
  takeChanged(): string[] {
    if (this.#reported.size > 0) lookAgain();
    const changed: string[] = [];
    for (const [path, { isCurrent, isYoung }] of this.#reported) {
      if (!isCurrent) changed.push(path);
      if (!isCurrent || !isYoung) this.#reported.delete(path);
    }
    return changed;
  }
}
