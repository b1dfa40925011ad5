import { dump } from "callsite.macro";
import { where } from "@/lib/where";

export const runtime = "edge";

export function GET(request: Request) {
  dump("100%", request.method);
  return new Response(where());
}
