import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { parseAiger } from '../../../src/gates/import/netlists/aiger.js';
import { parseBlif } from '../../../src/gates/import/netlists/blif.js';
import { YOSYS } from '../../../src/gates/import/yosys/run.js';
import { synth } from '../../../src/index.js';
import { HALF_ADDER, prepare, refusal, truthTables } from '../../support/circuits.js';
import { fixture, scratch } from '../../support/files.js';

const warn = () => undefined;
const blif = (text: string) => parseBlif(text.replaceAll(';', '\n'), 'c.blif', { warn });
const aiger = (text: string) => parseAiger(text.replaceAll(';', '\n'), 'c.aag', warn);

/** A file as Yosys writes it. */
async function written(source: string, script: string, name: string) {
  const files = { 'd.v': readFileSync(fixture(source), 'utf8') };
  const { output, log } = await YOSYS.run({
    files,
    script: `read_verilog d.v; hierarchy -auto-top; ${script}`,
  });
  expect(output, log).not.toBeNull();
  return scratch({ [name]: output as string })(name);
}

describe('files from Yosys', () => {
  it.each([
    ['synth -flatten -noabc; write_blif', 'flat.blif'],
    ['synth -noabc; write_blif -gates', 'gates.blif'],
    ['synth -flatten -noabc; aigmap; write_aiger -ascii -symbols', 'c.aag'],
    ['proc; write_json', 'words.json'],
    ['synth -noabc; write_json', 'gates.json'],
  ])('after "%s" are the same multiplier', async (script, name) => {
    const path = await written('helper-first.v', script, name);
    expect(await synth(path)).toMatchObject({
      operandBits: [4, 4],
      resultBits: 8,
      signed: false,
      exact: true,
    });
  });

  it.each([
    ['synth -flatten -noabc; write_json', 'c.json'],
    ['synth -flatten -noabc; write_blif', 'c.blif'],
  ])('after "%s" are the same pipeline', async (script, name) => {
    const design = readFileSync(fixture('pipeline.yaml'), 'utf8').replace(
      'pipeline.v',
      await written('pipeline.v', script, name),
    );
    expect(await synth(scratch({ 'd.yaml': design })('d.yaml'))).toMatchObject({
      flipFlops: 13,
      exact: true,
    });
  });
});

describe('Yosys JSON', () => {
  it('keeps gates as they are, dead or constant, and ports in their order', async () => {
    const ports = {
      z: { direction: 'input', bits: [2] },
      a: { direction: 'input', bits: [3] },
      y: { direction: 'output', bits: [4] },
    };
    const cells = {
      tied: { type: '$_ANDNOT_', connections: { A: [2], B: ['0'], Y: [4] } },
      dead: { type: '$_NOT_', connections: { A: [3], Y: [5] } },
    };
    const path = scratch({ 'c.json': JSON.stringify({ modules: { m: { ports, cells } } }) })('c.json');
    const { netlist } = (await prepare(path)).circuit;
    expect(netlist.cells.map(({ name }) => name)).toEqual(['dead', 'tied']);
    expect(truthTables(netlist)).toEqual(['1010']);
  });

  it.each(['{', '[]', '{ "sources": ["a.v"] }', '{ "modules": { "m": { "ports": { "a": 1 } } } }'])(
    '%s is refused',
    async (text) => {
      await expect(synth(scratch({ 'c.json': text })('c.json'))).rejects.toEqual(refusal('c.json'));
    },
  );
});

describe('BLIF', () => {
  it('has covers of either value, constants and continued lines', () => {
    const netlist = blif(
      '.model m;.inputs a \\;b c;.outputs x y z;.names a b c x;11- 1;--0 1;.names a b y # nand;11 0;.names z;1;.end',
    );
    expect(truthTables(netlist)).toEqual(['10001111', '01110111', '11111111']);
    expect(netlist.cells.map(({ name, type }) => `${name} ${type.name}`)).toEqual(['x SOP3', 'y NAND2']);
  });

  it.each([
    ['joined nets', '.conn t u;.names a b t;11 1;.cname g0;.attr src "a.v:2";.barbuf u y', '1000', 1],
    ["ABC's constant gates", '.gate _const1_ z=t;.gate _const0_ z=u;.names a t u y;110 1', '1010', 1],
    ["Yosys's implied constants", '.names b $true $false $undef y;1100 1', '1100', 1],
    [
      "don't-cares, which are no logic",
      '.names a b y;11 1;.exdc;.inputs a b;.outputs y;.names a y;1 1',
      '1000',
      1,
    ],
    ['a clock that nothing reads', '.clock clk;.names a b y;11 1', '1000', 1],
    [
      "VTR's adders and open pins",
      '.subckt adder a=a b=b cin=unconn cout=c sumout=unconn;.subckt adder a[0]=a b[0]=unconn cin[0]=c cout[0]=unconn sumout[0]=y;.model adder;.inputs a b cin;.outputs cout sumout;.blackbox',
      '0010',
      2,
    ],
  ])('has %s', (_, body, table, cells) => {
    const netlist = blif(`.model m;.inputs a b;.outputs y;${body};.end`);
    expect([truthTables(netlist), netlist.cells.length]).toEqual([[table], cells]);
  });

  it('has a declared clock as an input, and latches', async () => {
    const path = scratch({
      'c.blif':
        '.inputs a b\n.outputs q\n.clock clk\n.names a b d\n11 1\n.latch d m al clk 0\n.latch m q ah clk 0\n',
      'c.yaml': 'sources: c.blif\nclock: clk\nlatency: 1',
    });
    expect(await synth(path('c.yaml'))).toMatchObject({ exact: true, cells: 3 });
  });

  it('has a hierarchy, whose top is the first model', () => {
    const netlist = blif(
      '.model m;.inputs a;.outputs y;.subckt inv i=a o=t;.cname first;.subckt inv i=t o=y;.model inv;.inputs i;.outputs o;.names i o;0 1',
    );
    expect(netlist.cells.map(({ name }) => name)).toEqual(['first/o', 'inv_4/o']);
    expect(truthTables(netlist)).toEqual(['10']);
  });

  it.each([
    ['.inputs a;.outputs y;.names a y;11 1', 'c.blif:4: "11 1" does not fit'],
    ['.inputs a;.outputs y;.names a y;1 1;0 0', 'c.blif:5'],
    ['.inputs a;.outputs y;.names a t;0 1;.cname y;.names t y;0 1', 'c.blif:6: there are two cells "y"'],
    ['.inputs a g;.outputs y;.latch a y as g 0', 'y is a latch'],
    ['.inputs a;.outputs y;.conn y t;.conn t y', 'c.blif:4: net y is joined to itself'],
    ['.inputs a b;.outputs y;.conn a y;.conn b y', 'y has two drivers'],
    [
      '.model m;.inputs a;.outputs y;.subckt multiply a=a out=y;.model multiply;.inputs a;.outputs out;.blackbox',
      '"multiply" is a black box',
    ],
    ['.model m;.outputs y;.subckt m y=y', 'contains itself'],
    ['.inputs a;.outputs y;.gate INV A=a Z=y', '--liberty'],
    ['.inputs a;.outputs y;.start_kiss', 'cannot use ".start_kiss"'],
  ])('"%s" is refused', (text, message) => expect(() => blif(text)).toThrow(refusal(message)));
});

describe('AIGER', () => {
  it('is the same as text and in binary', () => {
    // x xor y, and x and y.
    const text = aiger('aag 5 2 0 2 3;2;4;10;6;6 4 2;8 5 3;10 9 7;i0 x;i1 y;o0 s;c;a comment');
    const binary = aiger('aig 5 2 0 2 3;10;6;\x02\x02\x03\x02\x01\x02i0 x;i1 y;o0 s;');
    for (const netlist of [text, binary]) {
      expect(truthTables(netlist)).toEqual(['0110', '1000']);
      expect([...netlist.inputs, ...netlist.outputs].map(({ name }) => name)).toEqual(['x', 'y', 's', 'o1']);
    }
  });

  it.each([
    ['aag 3 2 0 1 1;2;4;6', 'ends early'],
    ['aig 3 2 0 1 1;6;\x82', 'cut off'],
    ['aag 3 1 0 1 1;2;6;6 2 4', 'nothing drives net literal 4'],
    ['aag 1 1 0 0 0 1;2;2', 'properties'],
    ['aig 999999999 999999999 0 0 0', 'million cells'],
  ])('%j is refused', (text, message) => expect(() => aiger(text)).toThrow(refusal(message)));
});

describe('any file of a design', () => {
  it.each([
    ['c.bench.gz', gzipSync(HALF_ADDER)],
    ['C.BENCH', Buffer.from(`\ufeff${HALF_ADDER.replaceAll('\n', '\r\n')}`)],
    ['utf16.bench', Buffer.from(`\ufeff${HALF_ADDER}`, 'utf16le')],
    ['latin1.bench', Buffer.from(`# Größe${HALF_ADDER}`, 'latin1')],
  ])('may be saved as %s', async (name, bytes) => {
    expect(await synth(scratch({ [name]: bytes })(name), { op: 'add' })).toMatchObject({
      cells: 2,
      exact: true,
    });
  });

  it('is bounded when it is compressed', async () => {
    const bomb = Buffer.concat(new Array(32).fill(gzipSync(Buffer.alloc(1 << 24))));
    const path = scratch({ 'bomb.v.gz': bomb, 'cut.v.gz': gzipSync(HALF_ADDER).subarray(0, 30) });
    await expect(synth(path('bomb.v.gz'))).rejects.toEqual(refusal('more than 500 MiB'));
    await expect(synth(path('cut.v.gz'))).rejects.toEqual(refusal('damaged gzip'));
  });
});
