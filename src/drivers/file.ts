// The text driver, for hosts that hand us only a path, and take back one string.
import { dirname, resolve } from "node:path";
import { chain, withInlineMap, type Output } from "../emit/patch";
import { attempt } from "../project/attempt";
import { readText } from "../project/disk";
import { jobOf, type Build } from "./job";
import type { Job } from "./text";

/** The map that a file names at its end, if a compiler wrote it. */
function ownMap(path: string, code: string): object | undefined {
  const [, url] =
    /^\/\/# sourceMappingURL=(\S+)\s*$/.exec(code.slice(code.lastIndexOf("//# "))) ?? [];
  if (url === undefined) return undefined;
  const [, data] = /^data:.*;base64,(.*)/.exec(url) ?? [];
  const text = (): string =>
    data === undefined
      ? readText(resolve(dirname(path), decodeURI(url)))
      : Buffer.from(data, "base64").toString();
  return attempt(() => JSON.parse(text()) as object, "missing", "syntax");
}

export const jobForFile = (path: string, code: string, build: Build): Job => ({
  ...jobOf(path, code, build),
  upstream: { map: ownMap(path, code) },
});

/** The code, with a map at its end that leads all the way back. */
export function textOf({ upstream }: Job, output: Output): string {
  return withInlineMap(
    upstream?.map ? { ...output, map: chain(output.map, upstream.map) } : output,
  );
}
