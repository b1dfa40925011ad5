// Decides whether this process is the one that keeps the ledger, and if so starts doing that.
import { remember } from "../../project/maps";
import { isBuilding } from "./build";
import { Ledger } from "./ledger";
import type { LedgerPlace } from "./settings";

/** The id of the ledger that this run has checked. Its workers inherit this. */
const CHECKED = "CALLSITE_NEXT_CHECKED";

/** By mode and folder, since one process may load the configuration more than once. */
const opened = new Map<string, LedgerPlace | undefined>();

function keep(ledger: Ledger, isDev: boolean): void {
  const isChecked = process.env[CHECKED] === ledger.place.id;
  process.env[CHECKED] = ledger.place.id;
  if (!isDev && (isChecked || ledger.names.length === 0)) return;
  const { Keeper } = require("./keeper") as typeof import("./keeper");
  const { Watcher } = require("./watcher") as typeof import("./watcher");
  const keeper = new Keeper(ledger);
  keeper.catchUp();
  if (isDev) new Watcher(keeper, ledger);
  else keeper.repeatWarnings();
}

/** `undefined` unless Turbopack is about to compile. So `next start` writes nothing, and loads no compiler. */
export function keepLedger(
  config: { distDir?: string; output?: string },
  options: object,
): LedgerPlace | undefined {
  const isBuild = isBuilding();
  const isDev = !isBuild && process.env.NODE_ENV !== "production";
  if (!process.env.TURBOPACK || !(isBuild || isDev)) return undefined;
  // A static export goes to `distDir`, which is emptied first, and the build's cache stays in `.next`.
  const distDir = (isDev || config.output !== "export" ? config.distDir : undefined) ?? ".next";
  const mode = isDev ? "development" : "production";
  return remember(opened, `${mode} ${distDir}`, () => {
    const ledger = Ledger.open(distDir, mode, options, process.env[CHECKED]);
    if (ledger) keep(ledger, isDev);
    return ledger?.place;
  });
}
