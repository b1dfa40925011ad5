import type * as t from "@babel/types";

const PURITY = /[@#]__[A-Z_]+__/;
const ABOUT_THE_NEXT =
  /\b(?:istanbul|c8|v8|node:coverage) ignore (?:next|if|else)|disable-next-line|@ts-(?:ignore|expect-error)|@ngInject|\b(?:prettier|biome|deno-lint)-ignore(?!-)/;

/** `@__PURE__` and its kin, on the strength of which a minifier deletes or inlines what follows. */
export const claimsPurity = ({ value }: t.Comment): boolean => PURITY.test(value);

/** Whether a comment tells a tool something about the code that follows it, whatever that is. */
export const isAnnotation = (comment: t.Comment): boolean =>
  claimsPurity(comment) || ABOUT_THE_NEXT.test(comment.value);
