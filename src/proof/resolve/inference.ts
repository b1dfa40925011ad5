// What a call's arguments imply of a type parameter: in `get<T>(key: new () => T)`, given the class
// `Logger`, the parameter's type and the argument are walked side by side down to `T`.
import { ELEMENT, INDEX, NOTHING, UNKNOWN, type VariableShape } from "../shapes";
import type { Evaluator } from "./evaluator";
import { signaturesOf } from "./signatures";
import { known, lazy, map, type Lazy, type Plain, type Value } from "./values";

const MAX_DEPTH = 4;
/** A larger type is no pattern that someone wrote around a type parameter. */
const MAX_MEMBERS = 32;

type Read = (of: Value) => Value;

class Search {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly variable: VariableShape,
  ) {}

  /** What `actual` has wherever `pattern` has the variable. `undefined` if it has it nowhere. */
  find(pattern: Value, actual: Lazy, depth: number): Value | undefined {
    const { evaluator } = this;
    if (pattern === this.variable) return actual();
    if (depth >= MAX_DEPTH) return undefined;
    if (pattern.kind === "backed") return this.find(pattern.value, actual, depth);
    if (pattern.kind === "either") {
      // `T | (() => T)` is `T` itself only if it is nothing more particular.
      const options = pattern.options.toSorted(
        (a, b) => Number(a === this.variable) - Number(b === this.variable),
      );
      return firstKnown(options.map((option) => () => this.find(option, actual, depth)));
    }
    const [plain, another] = pattern.kind === "variable" ? [] : evaluator.plain(pattern);
    if (!plain || another) return undefined;
    const inner = (read: Read, readPattern = read): (() => Value | undefined) => {
      return () =>
        this.find(
          readPattern(pattern),
          lazy(() => read(actual())),
          depth + 1,
        );
    };
    const members = this.#namesOf(plain).map((name) =>
      inner(
        (of) => evaluator.member(of, name),
        (of) => evaluator.members.declared(of, name),
      ),
    );
    const args =
      plain.kind === "instance"
        ? plain.of.variables.map((own) => inner((of) => this.#argumentOf(of, own)))
        : [];
    const results = [
      signaturesOf(evaluator, plain, false).length > 0 &&
        inner((of) => evaluator.calls.returned(of)),
      plain.kind === "contract" &&
        signaturesOf(evaluator, plain, true).length > 0 &&
        inner((of) => evaluator.calls.instanceOf(of)),
    ];
    return firstKnown([...args, ...results.filter((read) => !!read), ...members]);
  }

  /** The members through which a type may mention the variable. */
  #namesOf(plain: Plain): string[] {
    if (plain.kind === "list") return plain.items.map((_, i) => String(i));
    if (plain.kind !== "contract") return [];
    if (known(this.evaluator.members.declared(plain, ELEMENT))) return [ELEMENT];
    const bases = plain.bases.flatMap((base) => this.evaluator.plain(this.evaluator.value(base)));
    const names = [plain, ...bases].flatMap((one) =>
      one.kind === "contract" ? [...one.members.keys()] : [],
    );
    return names.includes(INDEX) ? [INDEX] : names.slice(0, MAX_MEMBERS);
  }

  /** What an instance has for a type parameter of its class, or of a superclass. */
  #argumentOf(value: Value, variable: VariableShape): Value {
    const { evaluator } = this;
    return evaluator.each(value, (plain, close) => {
      const found =
        plain.kind === "instance" ? close(evaluator.inherited(plain.of, variable)) : UNKNOWN;
      return found === variable && variable !== this.variable ? UNKNOWN : found;
    });
  }
}

function firstKnown(searches: readonly (() => Value | undefined)[]): Value | undefined {
  let result: Value | undefined;
  for (const search of searches) {
    result = search() ?? result;
    if (result && result !== UNKNOWN) break;
  }
  return result;
}

/**
 * A function of the user's may return a wrapper of what it is given, as `memoize` does. So unless
 * the callee `isExact`, an argument is known only by its type, and a function not at all.
 */
export function infer(
  evaluator: Evaluator,
  variable: VariableShape,
  pairs: readonly (readonly [parameter: Value, argument: Lazy])[],
  isExact: boolean,
): Value {
  const search = new Search(evaluator, variable);
  const isCallable = (value: Value): boolean =>
    evaluator
      .plain(value)
      .some((one) => one.kind === "function" || signaturesOf(evaluator, one, false).length > 0);
  // A callback's result may depend on its parameters, and those on the other arguments.
  const groups = [false, true].map((callable) => () => {
    const found = pairs.flatMap(
      ([type, actual]) => (isCallable(type) === callable && search.find(type, actual, 0)) || [],
    );
    return found.length > 0 ? evaluator.either(found) : undefined;
  });
  if (evaluator.mode.keepsEveryOption)
    return evaluator.either(groups.flatMap((group) => group() ?? []));
  const found = groups[0]?.() ?? groups[1]?.() ?? UNKNOWN;
  if (isExact) return found;
  return found === NOTHING
    ? UNKNOWN
    : map(found, (one) =>
        one.kind !== "variable" && isCallable(one) ? UNKNOWN : evaluator.typed(one),
      );
}
