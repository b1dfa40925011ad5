// The routes of each kind of shape, from those of its parts. Each rule must allow for all that the
// evaluator can make of that kind, and the tests' oracle holds it to that.
import { PACKAGE } from "../project/package";
import {
  madeFrom,
  peel,
  type CallShape,
  type FunctionShape,
  type Members,
  type ModuleShape,
  type Shape,
  type Signature,
} from "../proof/shapes";
import { OUR_EXPORTS, routesOfExport, routesOfModule, type Exported } from "./carrying";
import {
  after,
  asProperties,
  before,
  handedOn,
  isSurelyOnlyTracked,
  mayMark,
  NONE,
  TRACKED,
  union,
  withoutExports,
  withoutMarks,
  type Routes,
} from "./routes";
import { ANY_KEY, GIVES, member, property, TAKES } from "./steps";

/** What a rule may ask. For one shape it asks the same every time, whatever the answers are. */
export interface Parts {
  routesOf(part: Shape | undefined): Routes;
  exportsOf(specifier: string): Exported | undefined;
}

const exportsOf = (parts: Parts, { specifier }: ModuleShape): Exported | undefined =>
  specifier === PACKAGE ? OUR_EXPORTS : parts.exportsOf(specifier);

const ofAll = (parts: Parts, shapes: readonly (Shape | undefined)[] = []): Routes =>
  union(shapes.map((shape) => parts.routesOf(shape)));

const ofMembers = (parts: Parts, members: Members, step = member): Routes =>
  union(
    [...members].map(([name, slot]) => before(step(name), ofAll(parts, [slot.value, slot.type]))),
  );

function ofSignature(parts: Parts, signature: Signature): Routes {
  const { convention, marks, parameters, returns, guard } = signature;
  const types = parameters.map(({ type }) => parts.routesOf(type));
  const isTracked = convention || (marks && types.some(mayMark));
  return union([
    isTracked ? TRACKED : NONE,
    before(GIVES, ofAll(parts, [returns, guard?.type])),
    before(TAKES, withoutMarks(union(types))),
  ]);
}

const ofFunction = (parts: Parts, shape: FunctionShape): Routes =>
  union([
    ...shape.signatures.map((signature) => ofSignature(parts, signature)),
    ofMembers(parts, shape.members),
    before(GIVES, ofMembers(parts, shape.prototype)),
    parts.routesOf(shape.superclass),
    handedOn(ofAll(parts, shape.superArguments)),
  ]);

/** What `step` leads to from the callee. Its type parameters may stand for any of the arguments. */
const throughCall = (parts: Parts, call: CallShape, step: string): Routes =>
  union([
    after(parts.routesOf(call.of), step),
    handedOn(withoutMarks(ofAll(parts, call.args))),
    handedOn(ofAll(parts, call.typeArguments)),
  ]);

/** A method of which nothing is known, such as an inherited one, may return `this`. A namespace is never that. */
function ofReceiver(parts: Parts, call: CallShape): Routes {
  const callee = peel(call.of);
  if (callee.kind !== "member" || call.constructs) return NONE;
  const receiver = withoutExports(parts.routesOf(callee.of));
  return isSurelyOnlyTracked(after(receiver, property(callee.name))) ? NONE : receiver;
}

function ofMember(parts: Parts, of: Shape, name: string): Routes {
  const holder = peel(of);
  if (holder.kind === "module") return routesOfExport(exportsOf(parts, holder), name);
  const routes = parts.routesOf(of);
  return union([after(routes, property(name)), name === "prototype" ? after(routes, GIVES) : NONE]);
}

/** A computed key takes a member only if the source fixes its text, which a number or a `string` never has. */
function mayBeName(key: Shape): boolean {
  const options = new Set([key]);
  for (const shape of options) {
    if (shape.kind === "alias" || "options" in shape)
      for (const one of madeFrom(shape)) options.add(one);
    else if (
      shape.kind === "opaque" ? shape.text : !/^(?:unknown|nothing|passed)$/.test(shape.kind)
    )
      return true;
  }
  return false;
}

export function routesFrom(parts: Parts, shape: Shape): Routes {
  switch (shape.kind) {
    case "unknown":
    case "nothing":
    case "opaque":
    case "passed": // Only a witness follows it, and a witness gives no call a site.
      return NONE;
    case "alias":
      return parts.routesOf(shape.to);
    case "self":
    case "typed":
    case "awaited":
    case "generic":
      return parts.routesOf(shape.of);
    case "first":
    case "either":
    case "joined":
      return ofAll(parts, shape.options);
    case "variable":
      return ofAll(parts, [shape.constraint, shape.fallback]);
    case "merged":
      return ofAll(parts, [shape.main, shape.namespace]);
    case "module":
      return routesOfModule(exportsOf(parts, shape));
    case "function":
      return ofFunction(parts, shape);
    case "object":
      return union(
        shape.layers.map((layer) =>
          layer instanceof Map
            ? ofMembers(parts, layer, property)
            : asProperties(parts.routesOf(layer)),
        ),
      );
    case "contract":
      return union([
        ...shape.signatures.map((signature) => ofSignature(parts, signature)),
        ofMembers(parts, shape.members),
        asProperties(ofAll(parts, shape.bases)),
      ]);
    case "list":
      return handedOn(ofAll(parts, shape.items));
    case "applied":
      return union([parts.routesOf(shape.of), handedOn(ofAll(parts, shape.args))]);
    case "member":
    case "wanted":
      return ofMember(parts, shape.of, shape.name);
    case "keyed":
      return mayBeName(shape.key) ? after(parts.routesOf(shape.of), ANY_KEY) : NONE;
    case "instance":
    case "returned":
      return after(parts.routesOf(shape.of), GIVES);
    case "parameter":
      return after(parts.routesOf(shape.of), TAKES);
    case "result":
      return union([throughCall(parts, shape, GIVES), ofReceiver(parts, shape)]);
    case "guarded":
      return throughCall(parts, shape.call, GIVES);
    case "expected":
      return throughCall(parts, shape.call, TAKES);
  }
}
