function likelyCause(): string {
  const flags = `${process.execArgv.join(" ")} ${process.env.NODE_OPTIONS}`;
  if (/--no-addons\b/.test(flags)) return "--no-addons forbids that. Leave the flag out";
  if ("permission" in process && !flags.includes("--allow-addons"))
    return "Node's permission model forbids that. Add --allow-addons";
  return `its build for ${process.platform}-${process.arch} could not be loaded. Install again on this machine, with optional dependencies`;
}

/** The module wraps the real failure in advice about npm, which would mislead. */
function firstError(error: unknown): Error {
  const { cause } = error as Error;
  return cause ? firstError([cause].flat()[0]) : (error as Error);
}

/** Loads the native module that finds imported files. */
export function loadResolver(): typeof import("oxc-resolver") {
  try {
    return require("oxc-resolver") as typeof import("oxc-resolver");
  } catch (error) {
    const cause = firstError(error);
    throw new Error(
      `callsite.macro needs the native module oxc-resolver to follow imports, and ${likelyCause()}, ` +
        "or set the option crossFile: false to pass sites only within each file. " +
        `Loading it failed with: ${String(cause.message).split("\n")[0]}`,
      // eslint-disable-next-line preserve-caught-error -- see firstError
      { cause },
    );
  }
}
