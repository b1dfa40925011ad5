import { where } from "@/lib/where";

export function GET() {
  return new Response(where());
}
