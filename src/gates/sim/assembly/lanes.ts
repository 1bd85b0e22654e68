// Works out what a lane knows of each pattern (see layout.ts).
import { BLOCK, LANE_COUNT, LANE_GOLDEN, LANE_SCALE, LANE_SMALL_COUNT } from './layout';

export function roundLimbs(limbs: usize, count: i32, signed: bool, to: usize): void {
  for (const end = to + 8 * BLOCK; to < end; to += 8, limbs += 4) {
    let limb = limbs + 4 * BLOCK * (count - 1);
    let value = signed ? <f64>load<i32>(limb) : <f64>load<u32>(limb);
    while (limb > limbs) {
      limb -= 4 * BLOCK;
      value = value * 4294967296.0 + <f64>load<u32>(limb);
    }
    store<f64>(to, value);
  }
}

export function describeLane(lane: usize, patterns: i32, scaleAtZero: f64): f64 {
  let operations: f64 = 0;
  for (let pattern = 0; pattern < patterns; pattern++) {
    const size = abs(load<f64>(lane + 8 * pattern, LANE_GOLDEN));
    store<f64>(lane + 8 * pattern, size == 0 ? scaleAtZero : 1 / size, LANE_SCALE);
    const count = load<f64>(lane + 8 * pattern, LANE_COUNT);
    store<u32>(lane + 4 * pattern, <u32>count, LANE_SMALL_COUNT);
    operations += count;
  }
  return operations;
}
