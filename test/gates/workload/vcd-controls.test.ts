import { expect, test } from 'vitest';
import { vcdOf } from './builders.js';
import { fileOf, linesOf, load, refusal, signed } from './support.js';

/** Each signal has a level for each edge. At edge n, a is n. A name with a dot lies in a scope of its own. */
async function sampled(levels: Record<string, string>, signals?: string) {
  const entries = Object.entries(levels);
  const variables = entries.flatMap(([path], at) => {
    const [name, scope] = path.split('.').reverse();
    return scope
      ? [`$scope module ${scope} $end`, `1 s${at} ${name}`, '$upscope $end']
      : [`1 s${at} ${name}`];
  });
  const edges = Array.from(entries[0][1], (_, edge) => {
    const changes = entries.map(([, wave], at) => `${wave[edge]}s${at}`).join(' ');
    return `#${2 * edge} 0! b${edge.toString(2)} " b1 # ${changes} #${2 * edge + 1} 1!`;
  });
  const dump = vcdOf(['1 ! clk', '8 " a', '8 # b', ...variables], edges.join('\n'));
  const { workload, warnings } = await load(fileOf(dump, 'trace.vcd'), signed(8, 8), { signals });
  return {
    edges: linesOf(workload)
      .map((line) => parseInt(line))
      .join(''),
    warnings,
  };
}

test.each([
  'valid',
  'VALID',
  'vld',
  'in_valid',
  'valid_in',
  'valid_i',
  'i_valid',
  'inValid',
  'io_in_valid',
  's_axis_tvalid',
])('%s marks the operations', async (name) => {
  expect(await sampled({ [name]: '01010', out_valid: '00101' })).toEqual({ edges: '13', warnings: [] });
});

test.each<[Record<string, string>, string, string?]>([
  [{ valid_n: '1001' }, '12'],
  [{ valid_o: '0100' }, '0123'],
  [{ in_valid: '01111', in_ready: '10101', out_ready: '00000' }, '24'],
  [{ valid_i: '01111', ready_o: '10101', ready_i: '00000' }, '24'],
  [{ rst: '1100' }, '23'],
  [{ reset_i: '1000' }, '123'],
  [{ rst_ni: '0111' }, '123'],
  [{ nreset: '0111' }, '123'],
  [{ aresetn: '01101', valid: '11011' }, '14'],
  [{ valid: '0100', rst: '1000' }, '0123', 'valid=none'],
  [{ valid: '1100', rst: '1000' }, '01', 'reset=none'],
  [{ valid: '0100', ready: '0010' }, '1', 'ready=none'],
  [{ valid: '0110', start: '1001' }, '03', 'valid=start'],
  [{ go: '1110', stall: '0100', clear: '0111' }, '2', 'valid=go,ready=!stall,reset=!clear'],
])('%j gives the edges %s', async (levels, edges, signals) => {
  expect(await sampled(levels, signals)).toEqual({ edges, warnings: [] });
});

test.each(['en', 'start', 'a_valid', 'cache.valid'])('%s is only suggested', async (name) => {
  const warnings = [expect.stringContaining(`add valid=tb.${name} to --signals`)];
  expect(await sampled({ [name]: '0100' })).toEqual({ edges: '0123', warnings });
});

test.each<[Record<string, string>, RegExp]>([
  [{ valid: '01', in_valid: '10' }, /Several signals .* tb.valid, tb.in_valid/],
  [{ valid: '01', start: '10' }, /Several signals .* tb.valid, tb.start/],
  [{ rst: '10', reset_n: '11' }, /Several signals .* reset=tb.rst, or write reset=none/],
  [{ valid: '0100', ready: '0010' }, /may be no handshake/],
  [{ valid: '000' }, /not active at any clock edge.* valid=none/],
  [{ reset: '0111' }, /reset=!tb.reset if low/],
  [{ valid: '100', rst: '100' }, /No clock edge takes operands/],
])('%j is refused', async (levels, message) => {
  expect(await refusal(sampled(levels))).toMatch(message);
});
