"use client";
import { caller, type Caller } from "callsite.macro";
import { memo, useEffect, useState } from "react";

/** Says where its element was written. That may be in a server component. */
export const Row = memo(({ at = caller() }: { at?: Caller }) => {
  useEffect(() => console.log(`rendered the row of line ${at.line}`));
  return <li>{`${at.file}:${at.line}:${at.column}`}</li>;
});

export function List() {
  const [clicks, setClicks] = useState(0);
  return (
    <>
      <Row />
      <button onClick={() => setClicks(clicks + 1)}>{clicks}</button>
    </>
  );
}
