/** The point between `yes` and `no` at which a condition stops holding. Errs towards `no`. */
export function boundary(holds: (value: number) => boolean, yes: number, no: number, steps = 60): number {
  for (let step = 0; step < steps; step++) {
    const middle = (yes + no) / 2;
    if (holds(middle)) yes = middle;
    else no = middle;
  }
  return no;
}
