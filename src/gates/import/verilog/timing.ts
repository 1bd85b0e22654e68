/** `$setuphold` and `$recrem` have the delayed copies of their first two arguments from here on. */
const FIRST_DELAYED = 7;

/** What is left of the words of a `specify` block when nothing takes time: its delayed nets are copies of their pins. */
export function withoutTiming(block: readonly string[]): string[] {
  const copies = new Map<string, string[]>();
  block.forEach((word, at) => {
    if (word !== '$setuphold' && word !== '$recrem') return;
    const values = argumentsAt(block, at + 1);
    values.slice(FIRST_DELAYED, FIRST_DELAYED + 2).forEach((delayed, event) => {
      if (delayed.length > 0)
        copies.set(delayed.join(' '), ['assign', ...delayed, '=', ...pinOf(values[event]), ';']);
    });
  });
  return [...copies.values()].flat();
}

function argumentsAt(words: readonly string[], start: number): string[][] {
  const values: string[][] = [[]];
  for (let at = start + 1, depth = 0; at < words.length; at++) {
    const word = words[at];
    depth += Number('([{'.includes(word)) - Number(')]}'.includes(word));
    if (depth < 0) break;
    if (word === ',' && depth === 0) values.push([]);
    else values[values.length - 1].push(word);
  }
  return values;
}

/** Of an event such as `posedge CK &&& enabled`. */
function pinOf(event: readonly string[]): string[] {
  const start = event[0] === 'edge' ? event.indexOf(']') + 1 : Number(/^(pos|neg)edge$/.test(event[0]));
  return event.slice(start, event.includes('&') ? event.indexOf('&') : undefined);
}
