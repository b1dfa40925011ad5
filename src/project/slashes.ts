import { sep } from "node:path";

export const forwardSlashes = (path: string): string => path.replaceAll(sep, "/");
