"use strict";
Object.defineProperty(exports, "__esModule", { value: true });
exports.note = void 0;

const note = (text, site = undefined, ..._extra) => { site = _siteOrUnknown(_checkFresh(site, "note (src/note.ts)", true, [text, site], _extra), { args: [] }); return console.log(site.module, site.line, site.function, ...site.args); };
exports.note = note;

function _isSite(value) {
    const site = value;
    const hasLine = typeof site === "object" && site !== null && "line" in site;
    return hasLine && typeof site.line === "number" && typeof site.file === "string";
}

function _isMarked(value) {
    return value != null && {}.hasOwnProperty.call(value, Symbol.for("callsite.macro"));
}

function _warnIfStale(name, args, positional) {
    if (globalThis.process?.env?.NODE_ENV === "production")
        return;
    const fields = ["file", "line", "column", "function", "module"];
    const hasFields = (value) => value != null && fields.every((field) => ({}).hasOwnProperty.call(value, field));
    const maySayStale = positional && !Array.isArray(args[args.length - 1]);
    if (!args.some((arg) => _isMarked(arg) || (maySayStale && hasFields(arg))))
        return;
    const warned = (_warnIfStale.warned ??= new Set());
    if (warned.has(name))
        return;
    warned.add(name);
    console.warn(`callsite.macro: ${name} got its call site in the wrong parameter, so its caller was ` +
        "probably compiled against an older version of it. Clear your build cache.");
}

function _checkFresh(site, name, positional, list, more) {
    if (!_isSite(site))
        _warnIfStale(name, Array.from(list).concat(more ?? []), positional);
    return site;
}

function _siteOrUnknown(value, blanks) {
    if (_isSite(value))
        return value;
    const site = { file: "<unknown caller>", line: 0, column: 0, function: "", module: "" };
    return Object.assign(site, blanks);
}
// Expanded by callsite-macro compile.
//# sourceMappingURL=note.js.map