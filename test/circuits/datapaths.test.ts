// Every fault of small datapaths against Icarus Verilog, which shares no code with either of our simulators.
import { describe, expect, it } from 'vitest';
import { label, prepare, runWithFaults } from '../support/circuits.js';
import { hasProgram } from '../support/command.js';
import { scratch } from '../support/files.js';
import { traceFor, underIcarus } from '../support/icarus.js';

// Synthesis takes most of the time, so cases share a circuit where they can.

/** It ends early, once no bit of b is left. `done` and the result last for one cycle, and the alarms vary with time. */
const SHIFT_AND_ADD = `
  module m (input clk, start, input [1:0] a, b, output reg [3:0] p, output reg done, lost, output odd);
    reg [2:0] x; reg [1:0] y; reg busy;
    assign odd = p[0] != (a[0] & b[0]);
    always @(posedge clk) begin
      lost <= !start && x == 0 && a != 0;
      if (start) {x, y, p, busy, done} <= {1'b0, a, b, 4'd0, 2'b10};
      else if (!busy) {p, done} <= 0;
      else {x, y, p, busy, done} <= {x << 1, y >> 1, p + (y[0] ? x : 3'd0), y != 0, y == 0};
    end
  endmodule`;
const HANDSHAKE = { clock: 'clk', steps: [{ start: 1 }, { start: 0 }], ready: 'done', latency: 4 };
const ALARMS = ['lost', 'odd'];

const MIXED = `
  module m (input [2:0] a, b, output [5:0] p, output [1:0] echo, output debug);
    assign p = $signed(a) * $signed({1'b0, b}), echo = {p[2], a[0] & b[1]}, debug = ^a;
  endmodule`;
const INT_BY_UINT = { numbers: { a: 'int', b: 'uint' }, ignore: ['echo', 'debug'] };

const ADDING = `
  module m (input clk, reset, input [1:0] a, b, output reg [3:0] p = 15);
    always @(posedge clk) p <= reset ? 15 : p + a * b + 1;
  endmodule`;

const ELEMENT = `
  module m (input clk, clear, input signed [1:0] a, b, output reg signed [4:0] p, output reg [1:0] a_out);
    always @(posedge clk) begin p <= clear ? 5'sd0 : p + a * b; a_out <= a; end
  endmodule`;
const SUM = { op: 'dot', products: [{ a: 'a', b: 'b' }], result: 'p' };
const CLEARED = { clock: 'clk', setup: [{ clear: 1 }], steps: [{ clear: 0 }], latency: 0 };
const ACCUMULATED = { ...SUM, ...CLEARED, accumulate: 3 };

/** Numbers are `uint` unless the keys say otherwise. */
const CASES = {
  steps: {
    verilog: `module m (input clk, load, go, input [1:0] a, b, output reg [3:0] p);
      reg [1:0] x; reg [3:0] q;
      always @(posedge clk) begin if (load) x <= a; if (go) q <= x * b; p <= q; end
    endmodule`,
    keys: { clock: 'clk', steps: [{ load: 1 }, { load: 0, go: 1 }], latency: 1 },
  },
  ready: { verilog: SHIFT_AND_ADD, keys: { ...HANDSHAKE, ignore: ALARMS } },
  'ready and alarms': { verilog: SHIFT_AND_ADD, keys: { ...HANDSHAKE, alarms: ALARMS } },
  'ready and alarms, with flips': {
    verilog: SHIFT_AND_ADD,
    keys: { ...HANDSHAKE, alarms: ALARMS },
    faultModel: 'flip',
  },
  'a low ready, which may come at the last look, and a watched counter': {
    verilog: `module m (input clk, reset, start, input [1:0] a, b, output reg [3:0] p, output busy, output reg tick);
      reg [1:0] left;
      assign busy = left != 0;
      always @(posedge clk) begin
        tick <= !reset && !tick;
        if (reset) p <= 0; else if (start) left <= b; else if (busy) {p, left} <= {p + a, left - 2'd1};
      end
    endmodule`,
    keys: {
      clock: 'clk',
      setup: [{ reset: 1 }],
      steps: [{ reset: 0, start: 1 }, { start: 0 }],
      ready: '!busy',
      watch: ['tick'],
      latency: 2,
    },
  },
  'int × uint': { verilog: MIXED, keys: INT_BY_UINT, golden: 'exact' },
  watch: { verilog: MIXED, keys: { ...INT_BY_UINT, watch: ['echo'], ignore: ['debug'] } },
  shift: {
    verilog: MIXED,
    keys: { ...INT_BY_UINT, shift: 2, lanes: [{ a: 'a', b: 'b', result: 'p[4:2]' }] },
    golden: 'exact',
  },
  scope: {
    verilog: `module core (input clk, input [1:0] w, x, output reg [3:0] y); always @(posedge clk) y <= w * x; endmodule
    module m (input clk, load, input [1:0] a, b, output reg [3:0] p);
      reg [1:0] weight; wire [3:0] y;
      core dut (clk, weight, b, y);
      always @(posedge clk) begin if (load) weight <= a; p <= y; end
    endmodule`,
    keys: { clock: 'clk', steps: [{ load: 1 }, { load: 0 }], latency: 1, scope: 'dut' },
  },
  modes: {
    verilog: `module m (input clk, input [1:0] op, a, b, output [1:0] p);
      wire [3:0] q = $signed({^op & a[1], a}) * $signed({op == 1 & b[1], b});
      reg [1:0] high; always @(posedge clk) high <= q[3:2];
      assign p = op ? high : q[1:0];
    endmodule`,
    keys: { clock: 'clk', latency: 1, shift: 2 },
    modes: {
      mul: { tie: { op: 0 }, shift: 0, latency: 0 },
      mulh: { tie: { op: 1 }, numbers: 'int' },
      mulhsu: { tie: { op: 2 }, numbers: { a: 'int', b: 'uint' } },
      mulhu: { tie: { op: 3 } },
    },
    golden: 'exact',
  },
  'a reset that only an earlier operation needs': {
    verilog: ADDING,
    keys: { clock: 'clk', setup: [{ reset: 1 }], steps: [{ reset: 0 }], latency: 0 },
    shows: 'reset:0',
  },
  'an enable that keeps the earlier result': {
    verilog: `module m (input clk, enable, input [1:0] a, b, output reg [3:0] p = 5);
      always @(posedge clk) if (enable) p <= a * b;
    endmodule`,
    keys: { clock: 'clk', tie: { enable: 1 }, latency: 1 },
    shows: 'enable:0',
  },
  'a circuit that is only right from its initial state': {
    verilog: ADDING,
    keys: { clock: 'clk', tie: { reset: 0 }, latency: 1 },
    startsAfresh: true,
  },
  'products with repeat and stride, and an addend': {
    verilog: `module m (input [7:0] x, input [1:0] a, b, input [3:0] c, output [4:0] p);
      assign p = x[1:0] * x[3:2] + x[5:4] * x[7:6] + a * b + c;
    endmodule`,
    keys: {
      ...SUM,
      products: [{ a: 'x[1:0]', b: 'x[3:2]', repeat: 2, stride: 4 }, ...SUM.products],
      addend: 'c',
    },
  },
  'accumulate and watch': { verilog: ELEMENT, keys: { ...ACCUMULATED, watch: ['a_out'], numbers: 'int' } },
  'accumulate and watch, with flips': {
    verilog: ELEMENT,
    keys: { ...ACCUMULATED, watch: ['a_out'], latency: 1, numbers: 'int' },
    faultModel: 'flip',
  },
  'accumulate, with two products a cycle and a first addend': {
    verilog: `module m (input clk, clear, input [3:0] a, input [1:0] b, input [2:0] c, output reg [3:0] p);
      always @(posedge clk) p <= clear ? 0 : p + a[1:0] * b[0] + a[3:2] * b[1] + c;
    endmodule`,
    keys: { ...ACCUMULATED, products: [{ a: 'a[1:0]', b: 'b[0:0]', repeat: 2 }], addend: 'c', accumulate: 2 },
  },
  'accumulate, with a held addend': {
    verilog: `module m (input clk, clear, input [1:0] a, b, input [2:0] c, output [3:0] p);
      reg [3:0] s; always @(posedge clk) s <= clear ? 0 : s + a * b;
      assign p = s + c;
    endmodule`,
    keys: { ...ACCUMULATED, addend: 'c', latency: 1 },
    holdsAddend: true,
  },
  'accumulate, with steps that outlast it': {
    verilog: `module m (input clk, first, store, input [1:0] a, b, output reg [3:0] p);
      reg [3:0] s; always @(posedge clk) begin s <= (first ? 0 : s) + a * b; if (store) p <= s; end
    endmodule`,
    keys: {
      ...SUM,
      clock: 'clk',
      steps: [{ first: 1 }, { first: 0 }, { store: 1 }, { store: 0 }],
      accumulate: 2,
      latency: 1,
    },
  },
  'lanes of sums, with one ready': {
    verilog: `module m (input clk, clear, input [3:0] a, b, c, output reg [3:0] p, q, output done);
      reg [1:0] age; assign done = age[1];
      always @(posedge clk)
        {p, q, age} <= clear ? 0 : {p + a[1:0] * b[1:0] + c[1:0], q + a[3:2] * b[3:2] + c[3:2], age[0], 1'b1};
    endmodule`,
    keys: {
      ...CLEARED,
      op: 'dot',
      accumulate: 2,
      ready: 'done',
      latency: 1,
      lanes: [
        { products: [{ a: 'a[1:0]', b: 'b[1:0]' }], addend: 'c[1:0]', result: 'p' },
        { products: [{ a: 'a[3:2]', b: 'b[3:2]' }], addend: 'c[3:2]', result: 'q' },
      ],
    },
  },
};

/** One line, without the noise of sums in another order. */
const lineOf = (figures, keys) =>
  keys
    .map((key) => `${key}=${figures[key] === null ? null : Number(Number(figures[key]).toPrecision(11))}`)
    .join(' ');
const flat = (row) => ({ ...row, ...row.detection, undetectedInvalidRate: row.undetected?.invalidRate });

describe.skipIf(!hasProgram('iverilog'))('every fault has the figures that Icarus Verilog gives', () => {
  it.each(Object.entries(CASES))('%s', async (_, { verilog, keys, modes, golden, shows, ...traits }) => {
    const design = { sources: 'm.v', top: 'm', op: 'mul', numbers: 'uint', ...keys, modes };
    const circuit = scratch({ 'm.v': verilog, 'm.yaml': JSON.stringify(design) })('m.yaml');
    const { netlist } = (await prepare(circuit, { mode: modes && Object.keys(modes).slice(0, 1) })).circuit;
    const trace = traceFor(netlist, design);
    const options = {
      circuits: [circuit],
      traces: [scratch({ 'trace.csv': trace })('trace.csv')],
      harden: [keys.alarms ? 'alarms' : 'none'],
      faultModel: traits.faultModel,
      golden,
    };
    const { faults } = await runWithFaults({ ...options, collapse: false });
    const { faults: classes } = await runWithFaults(options);

    Object.values(modes ?? [{}]).forEach((mode, campaign) => {
      const { results, exact, figures } = underIcarus(netlist, { ...design, ...mode }, trace, traits);
      expect(results).toEqual(exact);
      if (shows) expect(figures.get(shows).errors).toBeGreaterThan(0);

      const columns = Object.keys([...figures.values()][0]);
      const theirs = [...figures].map(([name, row]) => [name, lineOf(row, columns)]);
      const ours = faults[campaign].map((row) => [label(row), lineOf(flat(row), columns)]);
      expect(Object.fromEntries(ours)).toEqual(Object.fromEntries(theirs));
      const members = classes[campaign].flatMap((row) =>
        Array(row.classSize).fill(lineOf(flat(row), columns)),
      );
      expect(members.sort()).toEqual(theirs.map(([, line]) => line).sort());
    });
  });
});
