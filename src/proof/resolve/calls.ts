// What a call gives, and what it expects of its arguments.
import { remember } from "../../project/maps";
import {
  NOTHING,
  peel,
  UNKNOWN,
  type CallShape,
  type Signature,
  type VariableShape,
} from "../shapes";
import type { Close, Evaluator } from "./evaluator";
import { infer } from "./inference";
import { signaturesOf } from "./signatures";
import {
  bind,
  known,
  lazy,
  map,
  substitute,
  type Bindings,
  type Bound,
  type Lazy,
  type Plain,
  type Value,
} from "./values";

/** Gives a type of the signature, as it is for one call. */
type Read = (signature: Signature, settle: Close) => Value;

export class Calls {
  readonly #bindings = new Map<CallShape, Map<Signature, Bindings>>();

  constructor(private readonly evaluator: Evaluator) {}

  result(call: CallShape): Value {
    const { evaluator } = this;
    const callee = evaluator.value(call.of);
    if (call.constructs) {
      return evaluator.each(callee, (plain, close) =>
        plain.kind === "function"
          ? this.#construct(call, plain, close)
          : this.#read(call, close(plain), this.#returns(call)),
      );
    }
    return this.#read(call, callee, this.#returns(call));
  }

  /** What `new` makes of a class, or of a type that can be constructed. */
  instanceOf(value: Value): Value {
    const { evaluator } = this;
    return evaluator.each(value, (plain, close) => {
      if (plain.kind === "function") return evaluator.instance(plain);
      const results = signaturesOf(evaluator, plain, true).map(({ signature, close: inner }) =>
        inner(evaluator.value(signature.returns)),
      );
      return results.length > 0
        ? close(evaluator.either(results))
        : plain.kind === "opaque"
          ? plain
          : UNKNOWN;
    });
  }

  expected(call: CallShape, index: number): Value {
    return this.#read(call, this.evaluator.value(call.of), (signature, settle) =>
      settle(this.#parameterOf(signature, index)),
    );
  }

  guarded(call: CallShape, index: number): Value {
    const { evaluator } = this;
    return this.#read(call, evaluator.value(call.of), ({ guard }, settle) =>
      guard?.index === index ? settle(evaluator.value(guard.type)) : UNKNOWN,
    );
  }

  /** What the function types among `context` give a parameter. */
  parameter(context: Value, index: number): Value {
    return this.#ofFunctions(context, (signature) => this.#parameterOf(signature, index));
  }

  returned(context: Value): Value {
    return this.#ofFunctions(context, ({ returns }) => this.evaluator.value(returns));
  }

  /** What the object types among `context` want of a property. */
  wanted(context: Value, name: string): Value {
    const { evaluator } = this;
    const found = evaluator.each(context, (plain, close) => {
      return plain.kind === "opaque"
        ? NOTHING
        : (known(evaluator.member(close(plain), name)) ?? NOTHING);
    });
    return found === NOTHING ? UNKNOWN : found;
  }

  #ofFunctions(context: Value, read: (signature: Signature) => Value): Value {
    const found = this.evaluator.each(context, (plain, outer) => {
      const signatures = signaturesOf(this.evaluator, plain, false);
      return this.evaluator.either(
        signatures.map(({ signature, close }) => outer(close(read(signature)))),
      );
    });
    return found === NOTHING ? UNKNOWN : found;
  }

  #parameterOf({ parameters }: Signature, index: number): Value {
    const { evaluator } = this;
    const at = Math.min(index, parameters.length - 1);
    const { type, rest } = parameters[at] ?? {};
    if (rest) return evaluator.member(evaluator.value(type), String(index - at));
    return at === index ? evaluator.value(type) : NOTHING;
  }

  #read(call: CallShape, callee: Value, read: Read): Value {
    return this.evaluator.each(callee, (plain, outer) => {
      const signatures = signaturesOf(this.evaluator, plain, !!call.constructs, call.argumentCount);
      const ofClass = call.constructs && plain.kind === "function" ? plain.variables : [];
      const values = signatures.map(({ signature, close }) => {
        const bindings = this.#bind(call, signature, [...ofClass, ...signature.variables]);
        return read(signature, (value) => substitute(outer(close(value)), bindings));
      });
      return values.length > 0 ? this.evaluator.either(values) : UNKNOWN;
    });
  }

  #returns(call: CallShape): Read {
    const { evaluator } = this;
    return (signature, settle) => {
      const [called, returns] = [peel(call.of), peel(signature.returns)];
      // A method that returns `this` gives what it was called on, which may be of a subclass.
      const self = returns.kind === "first" ? returns.options[0] : returns;
      if (self?.kind === "self" && called.kind === "member")
        return withoutNamespaces(evaluator.value(called.of));
      const declared = evaluator.value(returns);
      const isTyped = !!call.typeArguments?.length && evaluator.mode.trustsTypeArguments;
      const isMade = signature.isBuiltin && declared.kind === "bound" && !isTyped;
      return isMade ? this.#made(call, declared, settle) : settle(declared);
    };
  }

  /** A collection whose type no one wrote down holds what it started with, and what is added to it. */
  #made(madeBy: CallShape, { of, bindings }: Bound, settle: Close): Value {
    const { evaluator } = this;
    // `Map<K, V>` has its values last.
    const last = [...bindings.keys()].at(-1);
    const joined = Object.assign(new Map<VariableShape, Lazy>(), { madeBy });
    for (const [variable, read] of bindings) {
      const added = (): Value[] => (variable === last ? evaluator.members.addedTo(madeBy) : []);
      joined.set(
        variable,
        lazy(() => evaluator.either([settle(read()), ...added()])),
      );
    }
    return { kind: "bound", of, bindings: joined };
  }

  #construct(call: CallShape, constructor: Plain & { kind: "function" }, close: Close): Value {
    const { evaluator } = this;
    const instance = evaluator.instance(constructor);
    const { variables } = (instance as Plain & { kind: "instance" }).of;
    const [first] =
      variables.length > 0
        ? signaturesOf(evaluator, evaluator.exact(constructor), true, call.argumentCount)
        : [];
    return close(bind(instance, this.#bind(call, first?.signature ?? NO_SIGNATURE, variables)));
  }

  /** The call's type arguments: as written, or else as its arguments imply. */
  #bind(call: CallShape, signature: Signature, variables: readonly VariableShape[]): Bindings {
    const { evaluator } = this;
    const { args = [], typeArguments = [] } = call;
    // React's `forwardRef<Element, Props>` and `memo<Props>` do not name what they are given.
    const isIdentity =
      signature.isBuiltin &&
      signature.parameters.length > 0 &&
      evaluator.value(signature.returns) === variables[0];
    if (typeArguments.length > 0 && !isIdentity && evaluator.mode.trustsTypeArguments)
      return evaluator.bindingsOf(variables, typeArguments);
    const bindings = (): Bindings =>
      new Map(
        variables.map((variable, i) => [
          variable,
          lazy(() => {
            const pairs = args.map(
              (arg, at) => [this.#parameterOf(signature, at), () => evaluator.value(arg)] as const,
            );
            const inferred = infer(evaluator, variable, pairs, !!signature.isBuiltin);
            if (typeArguments[i])
              return evaluator.backed(inferred, () => evaluator.value(typeArguments[i]));
            return args.length > 0
              ? inferred
              : signature.isBuiltin
                ? NOTHING
                : evaluator.value(variable.fallback);
          }),
        ]),
      );
    return remember(
      remember(this.#bindings, call, () => new Map<Signature, Bindings>()),
      signature,
      bindings,
    );
  }
}

/** A bundler turns `all.run()` into `run()`, which has no `this`. */
const withoutNamespaces = (receiver: Value): Value =>
  map(receiver, (one) => (one.kind === "namespace" ? UNKNOWN : one));

const NO_SIGNATURE: Signature = {
  minArguments: 0,
  maxArguments: 0,
  variables: [],
  parameters: [],
  returns: UNKNOWN,
};
