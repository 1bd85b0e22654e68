import { uniformBigInt } from 'pure-rand/distribution/uniformBigInt';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';
import { type Circuit, signatureOf } from '../../src/gates/circuit/circuit.js';
import { YOSYS_CELLS, yosysCell } from '../../src/gates/import/yosys/cells.js';
import { buildNetlist } from '../../src/gates/netlist/build.js';
import { isLatch } from '../../src/gates/netlist/flip-flops.js';
import { gate, GATES, type GateKind } from '../../src/gates/netlist/gates.js';
import { and, not, or } from '../../src/gates/netlist/logic.js';
import { type Cell, type CellType, FIRST_NET, UNCONNECTED } from '../../src/gates/netlist/netlist.js';
import { workloadOf } from '../../src/gates/workload/tally.js';
import { rangeOf } from '../../src/gates/numbers/formats.js';
import { integers } from '../../src/gates/numbers/numbers.js';

export function randomOf(seed: number) {
  const generator = mersenne(seed);
  const int = (low: number, high: number) => uniformInt(generator, low, high);
  return {
    int,
    big: (low: bigint, high: bigint) => uniformBigInt(generator, low, high),
    chance: (percent: number) => int(1, 100) <= percent,
    pick: <Item>(items: readonly Item[]) => items[int(0, items.length - 1)],
  };
}

export type Random = ReturnType<typeof randomOf>;

export const times = <Item>(length: number, make: (at: number) => Item) =>
  Array.from({ length }, (_, at) => make(at));

const FULL_ADDER: CellType = {
  name: 'FA',
  inputs: ['A', 'B', 'CI'],
  outputs: ['CO', 'S'],
  logic: [or(and(0, 1), and(2, or(0, 1))), { op: 'xor', of: [0, 1, 2] }],
  area: 5,
};

const THREE_OUTPUTS: CellType = {
  name: 'ODD',
  inputs: ['A', 'B'],
  outputs: ['X', 'Y', 'Z'],
  logic: [0, true, not(and(0, 1))],
  area: 1,
};

function randomType(random: Random): CellType {
  if (random.chance(20)) return FULL_ADDER;
  if (random.chance(3)) return THREE_OUTPUTS;
  if (random.chance(15)) return random.pick([...YOSYS_CELLS.values()]);
  const kind = random.pick(Object.keys(GATES) as GateKind[]);
  return gate(kind, kind === 'BUF' || kind === 'NOT' ? 1 : random.chance(85) ? 2 : random.int(1, 9));
}

export interface CircuitSize {
  cells: number;
  operandBits: number;
  resultBits: number;
  lanes?: number;
  terms?: number;
}

/** Has reconvergence, nets on two pins of a cell, constants, ties, dead gates, and outputs that feed gates. */
export function randomCircuit(random: Random, size: CircuitSize): Circuit {
  const { operandBits, resultBits, lanes = 1, terms = 1 } = size;
  const operandCount = 2 * lanes * operandBits;
  const tieCount = random.int(0, 2);
  let netCount = FIRST_NET + operandCount + tieCount;
  const inputs = times(operandCount + tieCount, (bit) => ({ name: `x${bit}`, nets: [FIRST_NET + bit] }));
  const someNet = () => random.int(random.chance(60) ? Math.max(0, netCount - 6) : 0, netCount - 1);
  const cells = times(size.cells, (at): Cell => {
    const type = randomType(random);
    const pins = type.inputs.map(someNet);
    const outputs = type.outputs.map((_, pin) => (pin > 0 && random.chance(10) ? UNCONNECTED : netCount++));
    return { name: `g${at}`, type, nets: [...pins, ...outputs], source: '' };
  });
  const outputs = times(lanes * terms * resultBits, (bit) => ({
    name: `y${bit}`,
    nets: [random.int(random.chance(70) ? netCount >> 1 : 0, netCount - 1)],
  }));
  const draft = { file: 'random', name: 'random', netCount, inputs, outputs, cells, netName: String };
  const words = (first: number, count: number, width: number) =>
    times(count, (word) => times(width, (bit) => (first + word) * width + bit));
  return {
    netlist: buildNetlist(draft),
    numbers: integers(random.chance(50)),
    op: 'mul',
    ties: new Map(times(tieCount, (tie) => [operandCount + tie, random.chance(50)])),
    lanes: times(lanes, (lane) => ({
      operands: words(2 * lane, 2, operandBits),
      terms: words(terms * lane, terms, resultBits),
      offset: terms > 1 ? random.big(0n, 1n << BigInt(resultBits)) : 0n,
    })),
  };
}

/** Up to `rows` pairs: repeats are merged. */
export function randomPairs(random: Random, circuit: Circuit, rows: number, maxCount = 50) {
  const signature = signatureOf(circuit);
  const ranges = signature.map(rangeOf);
  return workloadOf(
    signature,
    times(rows, () => ({
      operands: ranges.map(({ low, high }) => random.big(low, high)),
      count: Number(random.big(1n, BigInt(maxCount))),
    })),
  );
}

const FLIP_FLOPS = [
  '$_DFF_P_',
  '$_DFF_P_',
  '$_DFF_N_',
  '$_DFF_PN0_',
  '$_DFFE_PP_',
  '$_DFFSR_PPN_',
  '$_SDFFE_PP1N_',
  '$_FF_',
  '$_DLATCH_N_',
  '$_DLATCH_PN1_',
];

/** Has feedback, latches, gated and inverted clocks, and resets that come from logic. */
export function randomClockedCircuit(random: Random, cellCount: number): Circuit {
  // Nets 2 to 7 are the operands, 8 is the clock, 9 and 10 are set up.
  const [clock, firstFree] = [8, 11];
  const netCount = firstFree + cellCount;
  const clocks = [clock];
  const cells = times(cellCount, (at): Cell => {
    const output = firstFree + at;
    const earlier = () => {
      const net = random.int(random.chance(60) ? Math.max(0, output - 5) : 0, output - 1);
      return clocks.includes(net) ? 2 : net;
    };
    const cell = (type: CellType, pins: number[]) => ({
      name: `g${at}`,
      type,
      nets: [...pins, output],
      source: '',
    });
    if (random.chance(6))
      return cell(gate(random.pick(['AND', 'XOR']), 2), [clocks[clocks.push(output) - 2], earlier()]);
    if (random.chance(70)) {
      const type = gate(random.pick(['XOR', 'XOR', 'NAND', 'OR']), 2);
      return cell(type, type.inputs.map(earlier));
    }
    const type = yosysCell(random.pick(FLIP_FLOPS)) as CellType;
    const netFor = (pin: string) =>
      pin === 'C' || (pin === 'E' && isLatch(type))
        ? random.pick(clocks)
        : pin === 'D' && !isLatch(type) && random.chance(30)
          ? random.int(firstFree, netCount - 1)
          : earlier();
    return cell(type, type.inputs.map(netFor));
  });
  const inputs = times(9, (bit) => ({ name: `x${bit}`, nets: [FIRST_NET + bit] }));
  const outputs = times(8, (bit) => ({ name: `y${bit}`, nets: [random.int(firstFree, netCount - 1)] }));
  const setup = times(random.int(0, 3), () => new Map([7, 8].map((bit) => [bit, random.chance(50)])));
  return {
    netlist: buildNetlist({
      file: 'random',
      name: 'random',
      netCount,
      inputs,
      outputs,
      cells,
      netName: String,
    }),
    numbers: integers(random.chance(50)),
    op: 'mul',
    ties: new Map(),
    clocking: { clock: [6], setup, latency: random.int(0, 4) },
    lanes: [
      {
        operands: [
          [0, 1, 2],
          [3, 4, 5],
        ],
        terms: [times(8, (bit) => bit)],
        offset: 0n,
      },
    ],
  };
}

/** Likewise, with some of steps, an accumulation, `ready`, watched outputs, an alarm, lanes and carried state. */
export function randomDatapath(random: Random, cellCount: number): Circuit {
  const circuit = randomClockedCircuit(random, cellCount);
  const maybe = (percent: number, keys: object) => (random.chance(percent) ? keys : {});
  const accumulate = random.chance(40) ? random.int(1, 3) : undefined;
  const lane = (operands: number[][], result: number[]) => ({ operands, terms: [result], offset: 0n });
  const lanes = random.pick([
    [
      lane(
        [
          [0, 1, 2],
          [3, 4, 5],
        ],
        [0, 1, 2, 3],
      ),
    ],
    [
      lane(
        [
          [0, 1],
          [2, 3],
          [4, 5],
        ],
        [0, 1, 2, 3],
      ),
    ],
    [lane([[0, 1], [2]], [0, 1]), lane([[3, 4], [5]], [2, 3])],
  ]);
  const steps = times(random.int(1, 3), () => new Map([[random.pick([7, 8]), random.chance(50)]]));
  return {
    ...circuit,
    lanes,
    op: accumulate ? 'dot' : lanes[0].operands.length === 3 ? 'mac' : 'mul',
    clocking: {
      ...circuit.clocking,
      accumulate,
      ...maybe(50, { steps }),
      ...maybe(50, { holdsAddend: true }),
      ...maybe(50, { ready: { bit: 4, level: random.chance(50) } }),
      ...maybe(70, { carriesState: true }),
    },
    ...maybe(50, { watched: [5, 6] }),
    alarms: [7],
  };
}
