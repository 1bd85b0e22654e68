/** MurmurHash3's finalizer: a permutation of 32-bit words in which each bit affects all others. Results depend on it. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

export function hashWords(words: Uint32Array, start: number, length: number): number {
  let hash = length;
  for (let at = start; at < start + length; at++) hash = mix(hash ^ words[at]);
  return hash;
}
