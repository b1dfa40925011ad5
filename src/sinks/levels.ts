import type { Level } from "../api.js";

/** From the least severe up. After its own name, each has those that other loggers know it by. */
const NAMES: Record<Level, readonly string[]> = {
  trace: ["trace", "silly"],
  debug: ["debug", "verbose"],
  info: ["info", "information", "notice"],
  warn: ["warn", "warning"],
  error: ["error", "err"],
  fatal: ["fatal", "crit", "critical", "emerg", "alert"],
};
const LEVELS = Object.keys(NAMES) as Level[];

const severityOf = (name: string): number =>
  LEVELS.findIndex((level) => NAMES[level].includes(name.toLowerCase()));

/** A level with no known name lies evenly between its neighbours that have one. */
function severitiesOf(names: readonly string[]): number[] {
  const known = names.map(severityOf);
  return known.map((severity, i) => {
    if (severity >= 0) return severity;
    const below = known.findLastIndex((one, at) => one >= 0 && at < i);
    const found = known.findIndex((one, at) => one >= 0 && at > i);
    const above = found < 0 ? names.length : found;
    const [low, high] = [known[below] ?? -1, known[above] ?? LEVELS.length];
    return low + ((high - low) * (i - below)) / (above - below);
  });
}

/** For each level, the nearest of a logger's own `names`, which go from the least severe up. */
export function nearestLevels(names: readonly string[]): Record<Level, string> {
  const severities = severitiesOf(names);
  const named = (level: Level): string | undefined =>
    NAMES[level].flatMap((one) => names.filter((name) => name.toLowerCase() === one))[0];
  const nearest = (level: Level, severity: number): string | undefined => {
    const distances = severities.map((one) => Math.abs(one - severity));
    const next =
      level === "fatal" ? named("error") : level === "trace" ? named("debug") : undefined;
    return named(level) ?? next ?? names[distances.lastIndexOf(Math.min(...distances))];
  };
  const pairs = LEVELS.map((level, i) => [level, nearest(level, i) ?? level]);
  return Object.fromEntries(pairs) as Record<Level, string>;
}
