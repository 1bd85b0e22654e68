export const CONDITION_HELD = 1;
export const BAD_INPUT = 2;
export const INTERNAL_ERROR = 3;
