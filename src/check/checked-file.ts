import type { ReadFile } from "../engine";
import type { Shape } from "../proof/shapes";
import type { Prover } from "../proof/tracked-calls";
import type { Names } from "./names";

export interface Reason {
  reason: string;
  cure: string;
}

/** A program that is being checked. */
export interface CheckedFile extends ReadFile {
  prover: Prover;
  names: Names;
  /** Whether the index takes any of the shapes to carry. */
  carries: (shapes: Shape[]) => boolean;
}

export const PASS_HERE = "pass here() as its site";
