"use server";
import { enforce, log } from "callsite.macro";
import { where } from "@/lib/where";

export async function save(count: number) {
  log.info("saving", enforce(count));
  return where();
}
