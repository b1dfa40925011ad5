// The looks of DOM nodes and React elements.
import type { Fields } from "./contents";
import type { Viewer } from "./inspect";
import type { Look, Part } from "./looks";

declare const builtIn: typeof import("./contents").builtIn;
declare const classNameOf: typeof import("./contents").classNameOf;
declare const clipped: typeof import("./stand-ins").clipped;
declare const fieldOf: typeof import("./looks").fieldOf;
declare const ownValue: typeof import("./contents").ownValue;
declare const unproxied: typeof import("./hidden").unproxied;
declare const verbatim: typeof import("./stand-ins").verbatim;

export function markup(tag: string, attributes: string[], children: string[]): string {
  // On one line if that is short, and otherwise with each child indented.
  const indented = (lines: string[]): string => `\n${lines.join("\n")}`.replace(/\n/g, "\n  ");
  const isLong = attributes.some((one) => one.includes("\n"));
  const open = `<${tag}${isLong ? `${indented(attributes)}\n` : attributes.map((one) => ` ${one}`).join("")}`;
  if (children.length === 0) return `${open}${isLong ? "" : " "}/>`;
  const line = `${open}>${children.join("")}</${tag}>`;
  const isText = children.length === 1 && !line.includes("\n") && children[0]?.[0] !== "<";
  const fits = isText || (line.length <= 80 && !line.includes("\n"));
  return fits ? line : `${open}>${indented(children)}\n</${tag}>`;
}

export function nodeLook(node: object, viewer: Viewer): Look {
  const typeOf = (one: object): unknown => builtIn(one, "nodeType");
  const textOf = (one: object): string => clipped(builtIn(one, "nodeValue") as string, 10_000);
  const nameOf = (): string => (builtIn(node, "localName") ?? builtIn(node, "nodeName")) as string;
  // Of the kinds of node, 3 is text, 8 is a comment and 10 is a doctype.
  const children = Array.from(builtIn(node, "childNodes") as ArrayLike<object>)
    .map((child) => (typeOf(child) === 3 ? textOf(child).replace(/\s+/g, " ") : child))
    .filter((child) => child !== " " && child !== "");
  return {
    name: classNameOf(node),
    kind: "markup",
    size: children.length,
    part: (index) => ({ value: children[index], role: "markup" }),
    copy(parts) {
      if (typeOf(node) === 3) return verbatim(`#text ${viewer.textOf(textOf(node))}`);
      if (typeOf(node) === 8) return verbatim(`<!--${textOf(node)}-->`);
      if (typeOf(node) === 10) return verbatim(`<!DOCTYPE ${nameOf()}>`);
      const all = (builtIn(node, "attributes") ?? []) as ArrayLike<{ name: string; value: string }>;
      const attributes = Array.from(all).map(
        ({ name, value }) => `${name}=${JSON.stringify(clipped(value, 10_000))}`,
      );
      const texts = parts.map(({ value }) =>
        typeof value === "string" ? value : viewer.textOf(value),
      );
      return verbatim(
        markup(nameOf(), attributes, texts.concat(parts.length < children.length ? "…" : [])),
      );
    },
  };
}

export function componentName(given: unknown, viewer: Viewer): string {
  if (typeof given === "string") return given;
  // `Fragment` and `Suspense` are symbols, such as "react.fragment".
  if (typeof given === "symbol")
    return String(given.description).replace(/(?:^react\.|_)(.)/g, (_, first: string) =>
      first.toUpperCase(),
    );
  const type = Object(given) === given ? unproxied(given as object, viewer.inspect) : undefined;
  const name = ownValue(type, "displayName") || ownValue(type, "name");
  // `memo` and `forwardRef` wrap a component.
  const inner = ownValue(type, "type") ?? ownValue(type, "render");
  if (typeof name === "string" && name) return name;
  return inner ? componentName(inner, viewer) : "Anonymous";
}

export function elementLook(element: Fields, viewer: Viewer): Look {
  const props = element.props as Fields;
  const name = componentName(element.type, viewer);
  const attributes = Object.keys(props)
    .filter((key) => key !== "children")
    .map((key) => fieldOf(props, key, "data"));
  const children = [ownValue(props, "children") ?? []]
    .flat(2)
    .map((value): Part => ({ value, role: "data" }));
  const keyed: Part[] =
    element.key === null ? [] : [{ key: "key", value: element.key, role: "data" }];
  const all = keyed.concat(attributes, children);
  const braced = (value: unknown): string => `{${viewer.textOf(value)}}`;
  const attributeText = ({ key, value }: Part): string =>
    `${key as string}=${typeof value === "string" ? JSON.stringify(clipped(value, 10_000)) : braced(value)}`;
  const childText = ({ value }: Part): string =>
    typeof value === "string"
      ? clipped(value, 10_000)
      : braced(value).replace(/^\{(<[^]*>)\}$/, "$1");
  return {
    name,
    kind: "markup",
    size: all.length,
    part: (index) => all[index] as Part,
    copy(parts) {
      const count = all.length - children.length;
      const opening = parts
        .slice(0, count)
        .map(attributeText)
        .concat(parts.length < count ? "…" : []);
      const shown = parts.slice(count).map(childText);
      return verbatim(
        markup(name, opening, shown.concat(shown.length < children.length ? "…" : [])),
      );
    },
  };
}
