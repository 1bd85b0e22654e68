// What a gate of the graph does with the nodes x and y. The kernel's AssemblyScript compiles this file too.
export const AND = 0;
/** x and not y. */
export const AND_NOT = 1;
export const NOR = 2;
export const XOR = 3;
/** These two read x alone. A copy is a tap. */
export const NOT = 4;
export const COPY = 5;
