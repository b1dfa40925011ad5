// The text driver, for hosts that hand us only a path, and take back one string.
import { chain, withInlineMap, type Output } from "../emit/patch";
import { textIfAny } from "../project/disk";
import { mapBeside, mapCommentOf } from "../project/source-maps";
import { jobOf, type Build } from "./job";
import type { Job } from "./text";

/** `isTsc` says that the code is what tsc made of the file at `path`. */
export function jobForFile(path: string, code: string, build: Build, isTsc?: boolean): Job {
  const map = mapBeside(path, mapCommentOf(path, code));
  const saved = isTsc ? textIfAny(path) : undefined;
  return { ...jobOf(path, code, build), upstream: { map, saved, isTsc } };
}

/** The code, with a map at its end that leads all the way back. */
export function textOf({ upstream }: Job, output: Output): string {
  return withInlineMap(
    upstream?.map ? { ...output, map: chain(output.map, upstream.map) } : output,
  );
}
