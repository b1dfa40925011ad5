// The values that have a look of their own. None of their libraries is imported: each is known by its
// classes' names and its fields.
import type { Fields } from "./contents";
import type { Hidden } from "./hidden";
import type { Viewer } from "./inspect";
import type { Look, Part } from "./looks";

declare const arrayLook: typeof import("./looks").arrayLook;
declare const builtIn: typeof import("./contents").builtIn;
declare const classNameOf: typeof import("./contents").classNameOf;
declare const classNamesOf: typeof import("./contents").classNamesOf;
declare const elementLook: typeof import("./markup").elementLook;
declare const entriesLook: typeof import("./looks").entriesLook;
declare const fieldOf: typeof import("./looks").fieldOf;
declare const fieldsLook: typeof import("./looks").fieldsLook;
declare const hasTag: typeof import("./contents").hasTag;
declare const hiddenIn: typeof import("./hidden").hiddenIn;
declare const isObject: typeof import("./contents").isObject;
declare const lead: typeof import("./stand-ins").lead;
declare const nodeLook: typeof import("./markup").nodeLook;
declare const ownValue: typeof import("./contents").ownValue;
declare const prototypesOf: typeof import("./contents").prototypesOf;
declare const unproxied: typeof import("./hidden").unproxied;
declare const verbatim: typeof import("./stand-ins").verbatim;

export function wellKnownLook(value: Fields, viewer: Viewer): Look | undefined {
  const names = classNamesOf(value);
  const is = (name: string): boolean => names.includes(name);
  const shows = (fields: object): Look => fieldsLook(classNameOf(value), fields, "data");
  const picks = (keys: string, others?: object): Look =>
    shows(Object.assign(picked(value, keys), others));

  if (/^Symbol\(react\.(?:transitional\.)?element\)$/.test(symbolText(ownValue(value, "$$typeof"))))
    return elementLook(value, viewer);

  if (is("Node") && is("EventTarget")) return nodeLook(value, viewer);
  if (hasTag(value, "NodeList") || hasTag(value, "HTMLCollection"))
    return arrayLook(listed(value), classNameOf(value));
  if (hasTag(value, "Event"))
    return picks(`type target ${eventKeyOf(value)}`, addedTo(value, "isTrusted"));
  if (hasTag(value, "Blob")) return picks("size type name lastModified");
  if (hasTag(value, "URL"))
    return picks(
      "href origin protocol username password host hostname port pathname search searchParams hash",
    );
  if (hasTag(value, "FormData") || hasTag(value, "Headers")) return shows(grouped(value));
  if (hasTag(value, "URLSearchParams")) return searchLook(grouped(value));

  if ((is("IncomingMessage") && is("Stream")) || is("Http2ServerRequest"))
    return ownValue(value, "statusCode")
      ? picks("statusCode statusMessage headers", addedTo(value, "_dumped"))
      : picks("method url headers", Object.assign(expressQuery(value), addedTo(value, "_dumped")));
  if ((is("ServerResponse") && is("Stream")) || is("Http2ServerResponse"))
    return picks(
      "statusCode",
      Object.assign(sentHeaders(value), addedTo(value, "_expect_continue")),
    );
  if (is("ClientRequest") && is("Stream"))
    return picks("method protocol host path", sentHeaders(value));
  // Fastify keeps Node's request in `raw`, and puts its own fields beside that.
  const raw = names.length > 1 && ownValue(value, "params") && ownValue(value, "raw");
  if (isObject(raw) && ownValue(unproxied(raw), "rawHeaders"))
    return shows(Object.assign(picked(raw, "method url headers"), addedTo(value, "id")));
  return undefined;
}

export function isTimer(value: object): boolean {
  return ["_onTimeout", "_onImmediate"].some((key) => Object.getOwnPropertyDescriptor(value, key));
}

export function isOnlyNamed(value: object): boolean {
  // Inside another value, these are only their names: streams and sockets, fibers and windows.
  const names = classNamesOf(value);
  const has = (key: string): boolean => !!Object.getOwnPropertyDescriptor(value, key);
  return (
    (names.includes("EventEmitter") &&
      names.some((name) => /^(?:Stream|(?:Web)?Socket)$/.test(name))) ||
    (has("memoizedProps") && has("stateNode")) ||
    (has("containerInfo") && has("pendingLanes")) ||
    hasTag(value, "Window")
  );
}

export function draftContents(target: object): unknown {
  // Immer's draft is a Proxy of its own bookkeeping, which for an array is inside an array.
  const first = Array.isArray(target) ? ownValue(target, 0) : target;
  const state = isObject(first) && unproxied(first);
  const isDraft = ownValue(state, "scope_") && ownValue(state, "draft_");
  return isDraft ? (ownValue(state, "copy_") ?? ownValue(state, "base_")) : undefined;
}

export function hiddenLook(value: object, viewer: Viewer): Look | undefined {
  // Of a promise, or of the iterator of a map or a set.
  const hidden = hiddenIn(value, viewer.inspect);
  if (!hidden) return undefined;
  const partOf = ({ object, text = "", style }: Hidden): Part => ({
    // Node gives no more than 10,000 characters of a string.
    value: object ?? verbatim(text.length > 10_000 ? `${text}...` : text, style),
    role: "data",
  });
  const parts = hidden.parts.map(partOf);
  if (hasTag(value, "Promise")) {
    const state = lead(hidden.parts[1]?.text === "<rejected>" ? "<rejected> " : "");
    const name = classNameOf(value);
    return entriesLook(name, [Object.assign({ key: state }, parts[0])], 1, name);
  }
  const name = /\[((?:Map|Set) (?:Iterator|Entries))\]/.exec(hidden.text)?.[1] ?? "Iterator";
  const entries = name.endsWith("Entries")
    ? parts.flatMap((part, i) => (i % 2 ? Object.assign({ key: parts[i - 1]?.value }, part) : []))
    : parts;
  const left = Number(/(\d+) more items?\s+\}\s+\]$/.exec(hidden.text)?.[1] ?? 0);
  return entriesLook(name, entries, entries.length + left, `[${name}]`);
}

export function eventKeyOf(event: object): string {
  const keys = {
    KeyboardEvent: "key",
    MouseEvent: "button",
    CustomEvent: "detail",
    InputEvent: "data",
    MessageEvent: "data",
  };
  return Object.entries(keys).find((entry) => hasTag(event, entry[0]))?.[1] ?? "";
}

export function symbolText(value: unknown): string {
  return typeof value === "symbol" ? value.toString() : "";
}

export function picked(value: object, keys: string): object {
  const entries = keys.split(" ").map((key) => [key, builtIn(value, key)]);
  return Object.fromEntries(entries.filter((entry) => entry[1] !== undefined)) as object;
}

export function listed(list: object): unknown[] {
  const item = builtIn(list, "item") as (index: number) => unknown;
  return Array.from({ length: builtIn(list, "length") as number }, (_, i) => item.call(list, i));
}

export function grouped(pairs: object): Fields {
  // A name that is given several times has an array of its values.
  const groups = new Map<string, unknown[]>();
  const forEach = builtIn(pairs, "forEach") as (
    visit: (value: unknown, name: string) => void,
  ) => void;
  forEach.call(pairs, (value, name) => groups.set(name, (groups.get(name) ?? []).concat([value])));
  return Object.fromEntries(
    Array.from(groups, (group) => [group[0], group[1].length > 1 ? group[1] : group[1][0]]),
  );
}

export function searchLook(fields: Fields): Look {
  const entries = Object.keys(fields).map((key) => fieldOf(fields, key, "data"));
  return entriesLook("URLSearchParams", entries, entries.length, "URLSearchParams");
}

export function addedTo(message: object, lastOfNode: string): object {
  // Fields are listed in the order in which they were set, so what middleware has added follows Node's own.
  const keys = Object.keys(message);
  const isNews = ({ key, value }: Part): boolean =>
    !/^_|^(?:req|res|raw|log|socket|statusCode|statusMessage)$/.test(key as string) &&
    value !== undefined &&
    typeof value !== "function";
  const added = keys
    .slice(keys.indexOf(lastOfNode) + 1)
    .map((key) => fieldOf(message, key, "data"));
  return Object.fromEntries(added.filter(isNews).map(({ key, value }) => [key, value])) as object;
}

export function expressQuery(request: object): object {
  // Express 5 parses the query in a getter. That is left alone if it, or the parser, is the user's.
  const owner = [request]
    .concat(prototypesOf(request))
    .find((one) => Object.getOwnPropertyDescriptor(one, "query"));
  if (!ownValue(owner, "acceptsCharsets")) return {};
  const { settings } = builtIn(request, "app") as { settings: Fields };
  const isUsers = typeof settings["query parser"] === "function";
  return { query: isUsers ? verbatim("[Getter]", "special") : builtIn(request, "query") };
}

export function sentHeaders(message: object): object {
  return {
    headers: Object.assign({}, (builtIn(message, "getHeaders") as () => object).call(message)),
  };
}
