/** What `withCallsite` tells the loader, since Turbopack tells it nothing of how imports resolve. */
export interface TurbopackSettings {
  /** Before Next 16, a question that Turbopack cannot answer fails the build. */
  isOld: boolean;
  /** Empty unless the user has set it. */
  root: string;
  aliases: Record<string, unknown>;
  extensions: string[];
  /** `typescript.tsconfigPath`, from the application's folder. */
  tsconfig: string;
  /** Set if a build has found no tracked function, and so has turned `crossFile` off. */
  tracksNothing?: boolean;
  /** Unset if no process keeps the files' fingerprints true. */
  ledger?: LedgerPlace;
  /** In a build, where its processes note the warnings that they have given. */
  warnings?: string;
}

export interface LedgerPlace {
  /** Beside Next's own cache, so that the two are kept and deleted together. */
  folder: string;
  /** Turbopack does not look into Next's folder, so the markers that it is to see are here. */
  markers: string;
  /** New with each ledger. As one of the loader's options, it voids whatever was compiled under another. */
  id: string;
}

export const DEFAULT_SETTINGS: TurbopackSettings = {
  isOld: false,
  root: "",
  aliases: {},
  extensions: [],
  tsconfig: "tsconfig.json",
};
