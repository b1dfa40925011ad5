// The dev server keeps an importer's compiled code when an import changes, even a watched one.
import type { Facts } from "../drivers/text";
import { forwardSlashes, withoutQuery } from "../project/project-file";
import type { DevServer, VitestContext } from "./vite-types";

/** Knows which files each compiled file was compiled from, and invalidates it when one changes. */
export class Readers {
  readonly servers = new Set<DevServer>();
  vitest: VitestContext["vitest"] | undefined;

  readonly #readers = new Map<string, { files: Set<string>; unsettled: boolean }>();

  remember(id: string, { dependencies, manifests, unsettled }: Facts): void {
    const known = this.#readers.get(withoutQuery(id))?.files ?? []; // another environment's
    const files = new Set([...known, ...[...dependencies, ...manifests].map(forwardSlashes)]);
    this.#readers.set(withoutQuery(id), { files, unsettled });
  }

  invalidate(changed: string, isNew: boolean): void {
    const graphs = [...this.servers].flatMap((server) =>
      Object.values(server.environments ?? { server }),
    );
    for (const [reader, { files, unsettled }] of this.#readers) {
      if (!files.has(forwardSlashes(changed)) && !(unsettled && isNew)) continue;
      this.vitest?.invalidateFile(reader);
      for (const { moduleGraph } of graphs) {
        moduleGraph
          .getModulesByFile(reader)
          ?.forEach((module) => moduleGraph.invalidateModule(module));
      }
    }
  }
}
