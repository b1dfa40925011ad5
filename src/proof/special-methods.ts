// The methods whose calls are known by their names, whatever they are called on.

/** Where the new elements start among the arguments of each method that changes a collection. */
export const ADDS = new Map(
  Object.entries({
    push: 0,
    unshift: 0,
    add: 0,
    fill: 0,
    run: 0,
    enterWith: 0,
    set: 1,
    splice: 2,
    sort: 9,
    reverse: 9,
    shift: 9,
  }),
);

/** Whether a call of the method is described as more than a call: as a write, or as the function that it binds. */
export const isSpecialMethod = (name: string): boolean => name === "bind" || ADDS.has(name);
