import type { DraftPort } from './build.js';

/** One-bit ports `x[0]`, `x[1]`, … form bus `x`, in any order. With a gap in the indices they stay single bits. */
export function groupIntoBuses(ports: readonly DraftPort[]): DraftPort[] {
  const names = new Set(ports.map(({ name }) => name));
  const groups = new Map<string, { port: DraftPort; index: number }[]>();
  for (const port of ports) {
    const [, bus, index] = /^(.+)\[(0|[1-9]\d{0,8})\]$/.exec(port.name) ?? [];
    const name = bus && !port.indices && !names.has(bus) ? bus : port.name;
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)?.push({ port, index: Number(index) });
  }
  return [...groups].flatMap(([name, bits]): DraftPort[] => {
    const indices = bits.sort((x, y) => x.index - y.index).map(({ index }) => index);
    const hasGap = indices[indices.length - 1] - indices[0] >= indices.length;
    if (names.has(name) || hasGap) return bits.map(({ port }) => port);
    return [{ name, indices, nets: bits.flatMap(({ port }) => port.nets) }];
  });
}
