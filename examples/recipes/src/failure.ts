// src/failure.ts
import { caller } from "callsite.macro";

class Failure extends Error {
  constructor(
    message: string,
    readonly site = caller(),
  ) {
    super(message);
  }
}
class NotFound extends Failure {}

const find = (id: number) => new NotFound(`no user ${id}`);
const { message, site } = find(7);
console.log(`${message}, from ${site.function} at ${site.file}:${site.line}`);
