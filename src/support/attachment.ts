// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Its subclasses put their fields on the given object.
class Given {
  constructor(object: object) {
    return object;
  }
}

export interface Attachment<Value> {
  get(owner: object): Value | undefined;
  /** Once for each owner. */
  set(owner: object, value: Value): void;
}

/**
 * A `WeakMap` for keys that die young. A real one makes the collector copy its values before it finds them dead,
 * which was a fifth of a small request's time. This keeps the value in a private field of the key, which nobody sees.
 */
export function createAttachment<Value>(): Attachment<Value> {
  const ofFrozen = new WeakMap<object, Value>();
  class Holder extends Given {
    readonly #value: Value;

    constructor(owner: object, value: Value) {
      super(owner);
      this.#value = value;
    }

    static readonly get = (owner: object): Value | undefined => (#value in owner ? owner.#value : ofFrozen.get(owner));
  }
  return {
    get: Holder.get,
    set: (owner, value) => (Object.isExtensible(owner) ? new Holder(owner, value) : ofFrozen.set(owner, value)),
  };
}
