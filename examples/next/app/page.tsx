import { dump, here } from "callsite.macro";
import { where } from "@/lib/where";
import { Counter } from "./counter";

export const dynamic = "force-dynamic";

export default function Page() {
  const serverTotal = 2;
  dump(serverTotal * 21);
  return (
    <main>
      <p id="server">{where()}</p>
      <Counter placedAt={here()} />
    </main>
  );
}
