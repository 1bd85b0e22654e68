/** A node's value, or its inverse. Inversion folds into the gate that reads it, and so costs nothing. */
export type Literal = number & { readonly kind: 'literal' };

/** A literal is packed as 2 * node, plus 1 if inverted. */
export const literalOf = (node: number, isInverted = false): Literal =>
  (2 * node + Number(isInverted)) as Literal;
export const nodeOf = (x: Literal): number => x >> 1;
export const isInverted = (x: Literal): boolean => (x & 1) === 1;
export const not = (x: Literal): Literal => (x ^ 1) as Literal;
export const notIf = (x: Literal, condition: boolean): Literal => (condition ? not(x) : x);

/** Node 0 is the constant 0. */
export const FALSE = literalOf(0);
export const TRUE = not(FALSE);
export const constant = (value: boolean): Literal => (value ? TRUE : FALSE);
export const isConstant = (x: Literal): boolean => nodeOf(x) === 0;

/** The same literal under another numbering of the nodes. */
export const renumbered = (x: Literal, numberOf: (node: number) => number): Literal =>
  literalOf(numberOf(nodeOf(x)), isInverted(x));

/** The exclusive or of two literals, if one is a constant or both are of one node. That takes no gate. */
export function foldedXor(x: Literal, y: Literal): Literal | undefined {
  if (isConstant(x)) return notIf(y, x === TRUE);
  if (isConstant(y)) return notIf(x, y === TRUE);
  return nodeOf(x) === nodeOf(y) ? constant(x !== y) : undefined;
}

/** Likewise their conjunction. */
export function foldedAnd(x: Literal, y: Literal): Literal | undefined {
  if (x === FALSE || y === FALSE || x === not(y)) return FALSE;
  if (x === TRUE) return y;
  return y === TRUE || x === y ? x : undefined;
}
