// Arrays of 32-bit integers. A list is an array whose first word counts the items after it.

export function at(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function put(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function lengthOf(list: usize): i32 {
  return at(list, 0);
}

export function append(list: usize, value: i32): void {
  put(list, 0, lengthOf(list) + 1);
  put(list, lengthOf(list), value);
}

export function includes(list: usize, value: i32, first: i32, last: i32): bool {
  for (let index = first; index <= last; index++) if (at(list, index) == value) return true;
  return false;
}

export function setTo(list: usize, other: usize): void {
  for (let index = 0; index <= lengthOf(other); index++) put(list, index, at(other, index));
}
