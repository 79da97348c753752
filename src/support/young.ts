/**
 * V8 watches each literal and each `new Array`. If under load most objects from one of them outlive a collection, it
 * makes all later ones in the old generation. Each then keeps what it leads to, such as a whole reply, until the next
 * full collection, which took a tenth of a gateway's time. So what is kept during a wait and leads to a request's data
 * is made by one of these functions, or is an instance of a class. V8 watches neither.
 */

export function youngArray<Item>(length: number): Item[] {
  return Array<Item>(length);
}

/** A copy of `literal`, which itself dies at once. */
export function young<Members extends object>(literal: Members): Members {
  return Object.assign({}, literal);
}
