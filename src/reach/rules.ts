// The routes of each kind of shape, from those of its parts. Each rule must allow for all that the
// evaluator can make of that kind, and the tests' oracle holds it to that.
import { PACKAGE } from "../project/package";
import {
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
  ANY_PROPERTY,
  ANYTHING,
  before,
  GIVES,
  isSurelyOnlyTracked,
  mayMark,
  NONE,
  property,
  TAKES,
  TRACKED,
  union,
  withoutMarks,
  type Routes,
} from "./routes";

/** What a rule may ask. For one shape it asks the same every time, whatever the answers are. */
export interface Parts {
  routesOf(part: Shape | undefined): Routes;
  exportsOf(specifier: string): Exported | undefined;
}

const exportsOf = (parts: Parts, { specifier }: ModuleShape): Exported | undefined =>
  specifier === PACKAGE ? OUR_EXPORTS : parts.exportsOf(specifier);

const ofAll = (parts: Parts, shapes: readonly (Shape | undefined)[] = []): Routes =>
  union(shapes.map((shape) => parts.routesOf(shape)));

/** What generic code does with something that carries is not followed. */
const ifAny = (routes: Routes): Routes => (routes.length > 0 ? ANYTHING : NONE);

const ofMembers = (parts: Parts, members: Members): Routes =>
  union(
    [...members].map(([name, slot]) =>
      before(property(name), ofAll(parts, [slot.value, slot.type])),
    ),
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
    ifAny(ofAll(parts, shape.superArguments)),
  ]);

/** What `step` leads to from the callee. Its type parameters may stand for any of the arguments. */
const throughCall = (parts: Parts, call: CallShape, step: string): Routes =>
  union([
    after(parts.routesOf(call.of), step),
    ifAny(withoutMarks(ofAll(parts, call.args))),
    ifAny(ofAll(parts, call.typeArguments)),
  ]);

/** A method of which nothing is known, such as an inherited one, may return `this`. */
function ofReceiver(parts: Parts, call: CallShape): Routes {
  const callee = peel(call.of);
  if (callee.kind !== "member" || call.constructs || peel(callee.of).kind === "module") return NONE;
  const receiver = parts.routesOf(callee.of);
  return isSurelyOnlyTracked(after(receiver, property(callee.name))) ? NONE : receiver;
}

function ofMember(parts: Parts, of: Shape, name: string): Routes {
  const holder = peel(of);
  const routes = parts.routesOf(of);
  return union([
    holder.kind === "module"
      ? routesOfExport(exportsOf(parts, holder), name)
      : after(routes, property(name)),
    name === "prototype" ? after(routes, GIVES) : NONE,
  ]);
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
          layer instanceof Map ? ofMembers(parts, layer) : parts.routesOf(layer),
        ),
      );
    case "contract":
      return union([
        ...shape.signatures.map((signature) => ofSignature(parts, signature)),
        ofMembers(parts, shape.members),
        ofAll(parts, shape.bases),
      ]);
    case "list":
      return ifAny(ofAll(parts, shape.items));
    case "applied":
      return union([parts.routesOf(shape.of), ifAny(ofAll(parts, shape.args))]);
    case "member":
    case "wanted":
      return ofMember(parts, shape.of, shape.name);
    case "keyed":
      return after(parts.routesOf(shape.of), ANY_PROPERTY);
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
