// src/button.tsx
import { caller, type Caller } from "callsite.macro";
import * as React from "react";
import { renderToStaticMarkup } from "react-dom/server";

function Button({ label, at = caller() }: { label: string; at?: Caller }) {
  return <button data-source={`${at.file}:${at.line}`}>{label}</button>;
}

console.log(renderToStaticMarkup(<Button label="Pay" />));
