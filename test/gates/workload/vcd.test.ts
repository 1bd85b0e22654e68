import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hasProgram } from '../../support/command.js';
import { vcdOf } from './builders.js';
import { fileOf, fixture, folder, load, outcome, read, refusal, signed, unsigned } from './support.js';

const PLAIN = ['1 ! clk', '8 " a [7:0]', '8 # b [7:0]'];
const START = '#0 $dumpvars 0! b11 " b11111001 # $end';
const ONE_EDGE = `${START} #5 1!`;

const sample = (variables: string[], changes: string, signals?: string, signature = signed(8, 8)) =>
  outcome(load(fileOf(vcdOf(variables, changes), 'trace.vcd'), signature, { signals }));

test.each([
  ['a change before the edge in its step', `${START} #5 b1 " 1!`, ['3,-7,1']],
  ['a change after it, under a repeated time', `${START} #5 b1 " #5 1!`, ['3,-7,1']],
  ['values that hold', `${ONE_EDGE} #10 0! #15 1! b1 " #20 0! #25 1!`, ['1,-7,1', '3,-7,2']],
  ['a clock that starts high', '#0 1! b1 " b1 # #5 0! b10 " #10 1!', ['2,1,1']],
  ['a clock that goes from x to 1', '#0 x! b1 " b1 # #5 1! b10 " #10 0! #15 1!', ['1,1,1', '2,1,1']],
  ['a repeated level', `${ONE_EDGE} #7 $dumpall 1! b11 " b11111001 # $end`, ['3,-7,1']],
  ['comments', `${START} $comment #3 1! b0 " $end #5 1!`, ['3,-7,1']],
  [
    'a pause',
    `${ONE_EDGE} #10 0! #15 1! $dumpoff x! bx " bx # $end #50 $dumpon 1! b1 " b1 # $end #55 0! #60 1!`,
    ['1,1,1', '3,-7,2'],
  ],
  ['a pause without values', `${ONE_EDGE} #10 0! $dumpoff $end #50 $dumpon 1! b1 " b1 # $end`, ['3,-7,1']],
  ['the levels of VHDL, and a clock as a vector', '#0 bL ! bHL " B1 # #5 H!', ['2,1,1']],
  ['times beyond 2^53', `${START} #9007199254740992 b1 " #9007199254740993 1!`, ['1,-7,1']],
])('%s', async (_, changes, lines) => {
  expect(await sample(PLAIN, changes)).toEqual([lines, []]);
});

test('without a clock, each change of the operands is an operation', async () => {
  const changes = '#0 b1 " b10 # #10 b11 " #15 b011 " #20 b11 # #30 b1 " b10 # #40';
  const lines = ['1,2,2', '3,2,1', '3,3,1'];
  expect(await sample(PLAIN.slice(1), changes)).toEqual([lines, []]);
  expect(await sample(PLAIN, changes, 'clock=none')).toEqual([lines, []]);
  expect(await sample(['1 ! tick', ...PLAIN.slice(1)], changes)).toEqual([
    lines,
    [expect.stringContaining('each change')],
  ]);
  await expect(sample(['1 ! sys_ck', ...PLAIN.slice(1)], changes)).rejects.toThrow(/Candidates: \S*sys_ck/);
});

test('a dump is known by its content, and may be gzipped', async () => {
  const header = '\ufeff$date\r\n today $var\r\n$end $timescale 1 ns $end\r\n';
  expect(await read(gzipSync(header + vcdOf(PLAIN, ONE_EDGE)))).toEqual(['3,-7,1']);
});

test('reals, strings and codes that look like other words are passed over', async () => {
  const variables = [...PLAIN, '$var real 64 $ volts $end', '$var string 1 b1 state $end', '4 #1 other'];
  expect(await sample(variables, `${START} r1.5e-3 $ sIDLE b1 b1 #1 #5 1!`)).toEqual([['3,-7,1'], []]);
});

test('samples with x or z are skipped and counted', async () => {
  const changes = '#0 0! #5 1! b1 " b1z # #10 0! #15 1! b10 # #20 0! #25 1! #30 0! #35 x!';
  expect(await sample(PLAIN, changes)).toEqual([
    ['1,2,1'],
    [expect.stringMatching(/3 of 4 samples have x or z bits, the first at time 5\./)],
  ]);
});

test('! takes the falling edge, and an active-low valid', async () => {
  const changes = `${START} 1v #5 1! b1 " #10 0! b10 " 0v #15 1! b100 " #20 0!`;
  const lines = async (signals: string) => (await sample([...PLAIN, '1 v go'], changes, signals))[0];
  expect(await lines('clock=!clk')).toEqual(['1,-7,1', '4,-7,1']);
  expect(await lines('valid=go')).toEqual(['3,-7,1']);
  expect(await lines('valid=!go')).toEqual(['2,-7,1']);
  expect(await lines(' !clock = tb.clk, !valid=go')).toEqual(['4,-7,1']);
});

test.each([
  ['slices of a short vector', ['16 x x [15:0]'], 'b1000000011 x', 'a=x[15:8],b=x[7:0]', '2,3,1'],
  ['slices beside unknown bits', ['8 x x[7:0]'], 'bz0110 x', 'a=x[3:1],b=x[1]', '3,1,1'],
  ['an ascending range', ['4 x x [1:4]'], 'b1101 x', 'a=x,b=x[2:3]', '13,2,1'],
  ['negative indices', ['4 x x [1:-2]'], 'b1101 x', 'a=x[1:0],b=x[-1:-2]', '3,1,1'],
  ['no range', ['4 x x'], 'b1101 x', 'a=x,b=x[3:2]', '13,3,1'],
  ['single bits', ['1 p x [2]', '1 q x [1]', '1 r x[0]'], '1p 1q 0r', 'a=x,b=x[0:2]', '6,3,1'],
  ['pieces', ['2 p x [3:2]', '2 q x [1:0]'], 'b1 p b10 q', 'a=x,b=x[2:1]', '6,3,1'],
  ['array elements', ['4 p \\m[0] [3:0]', '4 q m[1]'], 'b101 p b1100 q', 'a=m[0],b=m[1][3:2]', '5,3,1'],
  [
    'aliases',
    ['4 x a', '$scope module u $end', '4 x a', '4 y b', '1 ! clock', '$upscope $end'],
    'b1 x b10 y',
    '',
    '1,2,1',
  ],
  [
    'a whole name that also ends another',
    ['4 x x', '$scope module tb $end', '4 y x', '$upscope $end'],
    'b1 x b10 y',
    'a=tb.x,b=tb.tb.x',
    '1,2,1',
  ],
])('%s', async (_, variables, values, signals, line) => {
  expect(await sample(['1 ! CLK', ...variables], `#0 0! ${values} #5 1!`, signals, unsigned(8, 8))).toEqual([
    [line],
    [],
  ]);
});

test('single bits in rising order may be a bus of either direction', async () => {
  expect(await sample([...PLAIN, '1 p x [0]', '1 q x [1]'], `${START} 1p 0q #5 1!`, 'a=x')).toEqual([
    ['1,-7,1'],
    [expect.stringContaining('add the slice [0:1]')],
  ]);
});

test('values keep their sign on ports of another width, and c is the addend', async () => {
  expect(await sample(PLAIN, ONE_EDGE, '', signed(4, 4))).toEqual([['3,-7,1'], []]);
  expect(await sample(PLAIN, ONE_EDGE, '', unsigned(70, 70))).toEqual([['3,249,1'], []]);
  expect(await sample(PLAIN, ONE_EDGE, 'c=b', signed(8, 8, 16))).toEqual([
    ['3,-7,-7,1'],
    [expect.stringContaining('sign-extended to the 16 bits of c')],
  ]);
  expect(await sample(PLAIN, ONE_EDGE, 'c=b')).toEqual([['3,-7,1'], [expect.stringContaining('no MAC')]]);
});

test('a MAC finds its addend beside its operands, and a multiplier does not look', async () => {
  const [variables, changes] = [[...PLAIN, '16 s c [15:0]'], `${START} b101 s #5 1!`];
  expect(await sample(variables, changes, '', signed(8, 8, 16))).toEqual([['3,-7,5,1'], []]);
  expect(await sample(variables, changes)).toEqual([['3,-7,1'], []]);
});

const NESTED = [
  ...PLAIN,
  '$scope module dut $end',
  '8 p a [7:0]',
  '8 q data [7:0]',
  '$upscope $end',
  '$var real 1 r volts $end',
  '1 s m [3]',
  '1 t m [1]',
  '70000 w wide',
  '8 u twice',
  '8 v twice',
];

test.each([
  ['', /Several signals are called "a": tb.a, tb.dut.a\. .*--signals a=tb.a,b=tb.b,clock=tb.clk\.$/],
  ['a=a[3:0],valid=!clk', /--signals a=tb.a\[3:0\],b=tb.b,clock=tb.clk,valid=!clk\.$/],
  ['a=ata', /No signal is called "ata". Candidates: tb.a, tb.b, tb.dut.a, tb.dut.data.*a=NAME,b=tb.b/],
  ['a=top.data', /Candidates: tb.dut.data\. /],
  ['a=tb.a,clock=ck', /Candidates: tb.clk\. /],
  ['a=tb.a[8:1]', /has no bit 8/],
  ['a=tb.a[0:7]', /declared as \[7:0\]/],
  ['a=m', /has no bit 2/],
  ['a=volts', /of type real/],
  ['a=twice', /declared twice/],
  ['a=wide', /more than 65,536 bits/],
  ['a=tb.a,clock=b', /8 bits, but clock takes one/],
  ['a=tb.a,clock=!clk', /"tb.clk" never falls/],
  ['a=tb.a,valid=clk', /not active at any clock edge/],
  ['a=data', /1 of 1 samples has x or z/],
  ['tb.a', /not ROLE=SIGNAL/],
  ['d=tb.a', /roles are a, b, c, clock, valid/],
  ['a=x,a=y', /given twice/],
  ['a=!x', /only clock, valid, ready and reset/],
])('--signals %s is refused', async (signals, message) => {
  expect(await refusal(sample(NESTED, ONE_EDGE, signals))).toMatch(message);
});

test.each([
  [`${ONE_EDGE}\nb101`, /ends in the middle/],
  [`${ONE_EDGE}\n$comment`, /ends in the middle/],
  [`${ONE_EDGE}\n1?`, /line 8: No signal has the code "\?"/],
  [`${ONE_EDGE}\n#4`, /line 8: The time goes back/],
  [`${ONE_EDGE}\nb111111111 "`, /line 8: .*8-bit signal/],
  [`${ONE_EDGE}\nb12 "`, /line 8: "12" is not a value/],
  [`${ONE_EDGE}\nr1 "`, /line 8: "r1" is not a value/],
  [`${ONE_EDGE}\n?`, /line 8: .*neither a time nor a value/],
  [vcdOf(PLAIN, ONE_EDGE), /second dump/],
])('the changes %j are refused', async (changes, message) => {
  expect(await refusal(sample(PLAIN, changes))).toMatch(message);
});

test('a value that does not fit names the line of its edge', async () => {
  expect(await refusal(sample(PLAIN, `${START}\n#5\n1!\n#10\n0!`, '', unsigned(7, 7)))).toMatch(
    /line 9: "0b11111001" does not fit b.*slice/,
  );
});

test.each([
  ['trace.vcd', '1,2', /"1,2" is not a VCD declaration/],
  ['trace.vcd', '$var wire 1 ! clk $end', /ends before \$enddefinitions/],
  ['trace.vcd', '$var wire ! clk $end', /declaration .* is damaged/],
  ['trace.vcd', '$var wire 1 ! clk $var', /declaration .* is damaged/],
  ['trace.vcd', `$scope ${'x '.repeat(33)}`, /declaration .* is damaged/],
  ['trace.vcd', '$scope module m $end '.repeat(2049), /scope is longer than 4,096/],
  ['trace.fst', '\0\0\0\0', /Convert it to VCD/],
])('a bad header is refused (%#)', async (name, content, message) => {
  expect(await refusal(load(fileOf(content, name)))).toMatch(message);
});

test('the declarations are bounded', async () => {
  expect(
    await refusal(read(vcdOf(PLAIN, ONE_EDGE), undefined, { limits: { declarationBytes: 100 } })),
  ).toContain('more than 100 bytes');
});

test.skipIf(!hasProgram('iverilog'))(
  'the samples are those that a flip-flop takes in Icarus Verilog',
  async () => {
    execFileSync('iverilog', ['-o', 'bench', fixture('bench.v')], { cwd: folder });
    const printed =
      execFileSync('vvp', ['bench'], { cwd: folder, encoding: 'utf8' }).match(/^-?\d+,-?\d+$/gm) ?? [];
    expect(printed.length).toBeGreaterThan(200);
    const signals = 'a=dut.x[15:8],b=dut.y,clock=clk,valid=!idle';
    expect(await outcome(load(join(folder, 'bench.vcd'), undefined, { signals }))).toEqual([
      await read(printed.join('\n')),
      [expect.stringContaining('x or z')],
    ]);
  },
);
