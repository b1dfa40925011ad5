function causeOf(): string {
  const flags = `${process.execArgv.join(" ")} ${process.env.NODE_OPTIONS}`;
  if (/--no-addons\b/.test(flags)) return "--no-addons forbids that. Leave the flag out";
  if ("permission" in process && !flags.includes("--allow-addons"))
    return "Node's permission model forbids that. Add --allow-addons";
  return `its build for ${process.platform}-${process.arch} is not installed. Install again on this machine, with optional dependencies`;
}

/** Loads a module whose own message would blame npm, whatever the cause. */
export function native<T>(name: string, load: () => T): T {
  try {
    return load();
  } catch {
    throw new Error(
      `callsite.macro needs the native module ${name}, and ${causeOf()}, or compile ahead of time.`,
    );
  }
}
