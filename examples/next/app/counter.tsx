"use client";
import { assert, dump, type Site } from "callsite.macro";
import { useState } from "react";
import { where } from "@/lib/where";
import { save } from "./actions";

export function Counter({ placedAt }: { placedAt: Site }) {
  const [cart, setCart] = useState({ count: 0, saved: "" });
  async function add() {
    dump(cart, cart.count + 1000);
    const saved = await save(cart.count + 1);
    setCart({ count: cart.count + 1, saved });
  }
  return (
    <>
      <p id="client">{where()}</p>
      <p id="prop">{`${placedAt.file}:${placedAt.line}`}</p>
      <p id="action">{cart.saved}</p>
      <button id="add" onClick={add}>
        Add
      </button>
      <button id="pay" onClick={() => assert(cart.count > 5, "too few")}>
        Pay
      </button>
    </>
  );
}
