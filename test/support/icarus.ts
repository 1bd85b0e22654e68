// What a design file means, said a second time: as a test bench for Icarus Verilog, and sums over what that prints.
// Only the netlist and the order of the rows are faultmeter's.
import { pairOrder } from '../../src/gates/circuit/pairing.js';
import { Sites } from '../../src/gates/faults/sites.js';
import { evaluate } from '../../src/gates/netlist/logic.js';
import { workloadOf } from '../../src/gates/workload/tally.js';
import { icarus } from './command.js';
import { randomOf, times } from './random.js';

const sum = (values) => values.reduce((x, y) => x + y, 0);
const bitOf = (value, bit) => (value >> bit) & 1;
const wrap = (value, { width, format }) =>
  Number(BigInt[format === 'int' ? 'asIntN' : 'asUintN'](width, BigInt(value)));

/** The names of the bits of a port or slice, lowest first. */
function bitsOf({ inputs, outputs }, signal, offset = 0) {
  const [, port, high, low] = /^(\w+)(?:\[(\d+):(\d+)\])?$/.exec(signal);
  if (high) return times(high - low + 1, (bit) => `${port}[${Number(low) + offset + bit}]`);
  return [...inputs, ...outputs].map(({ name }) => name).filter((name) => name.split('[')[0] === port);
}

function lanesOf(netlist, keys) {
  return (keys.lanes ?? [keys]).map(({ products = [{ a: 'a', b: 'b' }], addend, result = 'p' }) => ({
    factors: products.flatMap(({ a, b, repeat = 1, stride }) =>
      times(repeat, (at) =>
        [a, b].map((slice) => bitsOf(netlist, slice, at * (stride ?? bitsOf(netlist, slice).length))),
      ).flat(),
    ),
    addend: addend && bitsOf(netlist, addend),
    result: bitsOf(netlist, result),
  }));
}

/** The columns of a trace, and the result's type. */
function typesOf(netlist, keys) {
  const [{ factors, addend, result }] = lanesOf(netlist, keys);
  const { a, b } = keys.numbers.a ? keys.numbers : { a: keys.numbers, b: keys.numbers };
  const format = [a, b].includes('int') ? 'int' : 'uint';
  const columns = times(factors.length * (keys.accumulate ?? 1), (at) => ({
    name: 'ab'[at % 2] + (keys.op === 'dot' ? at >> 1 : ''),
    width: factors[at % factors.length].length,
    format: [a, b][at % 2],
  }));
  if (addend) columns.push({ name: 'c', width: addend.length, format });
  return { columns, result: { width: result.length, format } };
}

/** Up to 40 distinct rows with counts. They are written as bits, which suit every mode. */
export function traceFor(netlist, keys) {
  const random = randomOf(1);
  const { columns } = typesOf(netlist, keys);
  const drawn = times(40, () =>
    columns.map(({ width }) => `0x${random.int(0, 2 ** width - 1).toString(16)}`),
  );
  const lines = [...new Set(drawn.map(String))].map((line) => `${line},${random.int(1, 9)}`);
  return [`${columns.map(({ name }) => name)},count`, ...lines].join('\n');
}

/** As the stored workload has them: by the first operand, then by the next. */
function rowsOf(trace, columns) {
  const [, ...lines] = trace.split('\n').map((line) => line.split(','));
  return lines
    .map((cells) => ({
      values: columns.map((type, at) => wrap(cells[at], type)),
      count: Number(cells.at(-1)),
    }))
    .sort((x, y) => x.values.map((value, at) => value - y.values[at]).find(Boolean));
}

/** The cycles with operands that pass before the first look at the result. */
const leadOf = ({ steps = [], accumulate = 0 }) => Math.max(steps.length, accumulate);

/** The input bits in each cycle of an operation on a row for each lane. The last cycle is only for reading. */
function stimulus(netlist, keys, rows, holdsAddend) {
  const { tie = {}, setup = [], steps = [], accumulate, latency = 0 } = keys;
  const lanes = lanesOf(netlist, keys);
  const levels = {};
  const put = (bits, value) => bits.forEach((name, bit) => (levels[name] = bitOf(value, bit)));
  const change = (ports = {}) => {
    for (const [port, value] of Object.entries(ports)) put(bitsOf(netlist, port), value);
    return { ...levels };
  };
  change(tie);
  const before = setup.map((ports) => change(ports));
  const after = times(leadOf(keys) + latency + 1, (cycle) => {
    lanes.forEach(({ factors, addend }, lane) => {
      const { values } = rows[lane];
      const first = accumulate ? cycle * factors.length : 0;
      factors.forEach((bits, at) => put(bits, cycle >= accumulate ? 0 : values[first + at]));
      if (addend) put(addend, accumulate && cycle > 0 && !holdsAddend ? 0 : values.at(-1));
    });
    return change(steps[cycle]);
  });
  return [...before, ...after];
}

const VERILOG = {
  constant: (value) => (value ? 'ONES' : '~ONES'),
  not: (x) => `(~${x})`,
  and: (x, y) => `(${x} & ${y})`,
  or: (x, y) => `(${x} | ${y})`,
  xor: (x, y) => `(${x} ^ ${y})`,
};

/**
 * Wire s7 is site 7, so that `force` acts on one pin. Register m7 is what cell 7 stores, or inverts it if it is a gate.
 * Each has a bit for every operation, and all run at once. That takes a clock without gates, and synchronous resets.
 */
function gatesOf(sites) {
  const { cells, netCount } = sites.netlist;
  const wires = [...sites.nets].map((net, site) =>
    sites.drives(site) ? `assign n${net} = s${site};` : `assign s${site} = n${net};`,
  );
  const logic = cells.map(({ type: { inputs, logic, flipFlop } }, at) => {
    const pins = times(inputs.length + 1, (pin) => `s${sites.firstPin[at] + pin}`);
    const text = (formula) => evaluate(formula, pins.with(-1, `m${at}`), VERILOG);
    if (!flipFlop) return `assign ${pins.at(-1)} = ${text(logic[0])} ^ m${at};`;
    return `assign ${pins.at(-1)} = m${at}; always @(posedge ${text(flipFlop.clock)}) m${at} <= ${text(flipFlop.next)};`;
  });
  const each = (statement) => cells.map(statement).join(' ');
  return `wire [N-1:0] ${times(netCount, (net) => `n${net}`)}, ${times(sites.count, (site) => `s${site}`)};
    reg [N-1:0] ${cells.map((_, at) => `m${at}`)};
    assign n0 = ~ONES, n1 = ONES;
    ${[...wires, ...logic].join('\n')}
    task power_up; begin ${each(({ startsAtOne }, at) => `m${at} = ${VERILOG.constant(startsAtOne)};`)} end endtask
    task strike(input integer at); case (at) ${each((_, at) => `${at}: m${at} = ~m${at};`)} endcase endtask`;
}

/** For each fault, operation and look at the outputs: a function that gives the value of some output bits. */
function simulate(sites, keys, { earlier, current }, faults) {
  const { inputs, outputs } = sites.netlist;
  const size = current.length;
  const apply = (operations, at) => {
    const plane = (name) => operations.map((cycles) => cycles[at][name] ?? 0).reverse();
    return inputs.map(({ name }, bit) => `i${bit} = ${size}'b${plane(name).join('')};`).join(' ');
  };
  const clock = inputs.findIndex(({ name }) => name === keys.clock);
  const tick = clock < 0 ? '' : `#1 i${clock} = ONES; #1 i${clock} = 0; #1;`;
  const look = `#1 $display("%h", {${outputs.map((_, bit) => `s${sites.count - 1 - bit}`)}});`;
  const cycles = current[0].map((_, at) => {
    const cycle = at + 1 - (keys.setup?.length ?? 0);
    return `${apply(current, at)} if (cycle == ${cycle}) strike(at); ${cycle > leadOf(keys) ? look : ''}
      ${tick} if (cycle == ${cycle} && is_gate) strike(at);`;
  });
  const runs = faults.map(({ site, stuck, cycle }) =>
    cycle
      ? `run(${sites.cellIndex[site]}, ${cycle}, ${Number(!sites.cell(site).type.flipFlop)});`
      : `force s${site} = ${VERILOG.constant(stuck)}; run(-1, 0, 0); release s${site};`,
  );
  const printed = icarus(`module bench;
    localparam N = ${size}; localparam [N-1:0] ONES = -1;
    reg [N-1:0] ${inputs.map((_, bit) => `i${bit} = 0`)};
    ${gatesOf(sites)}
    assign ${inputs.map((_, bit) => `s${bit} = i${bit}`)};
    task run(input integer at, cycle, is_gate); begin
      #1 power_up;
      ${earlier ? times(cycles.length - 1, (at) => `${apply(earlier, at)} ${tick}`).join('\n') : ''}
      ${cycles.join('\n')}
    end endtask
    initial begin run(-1, 0, 0); ${runs.join('\n')} end
  endmodule`).map((word) => word.toString(2).padStart(size * outputs.length, '0'));

  const looks = printed.length / (faults.length + 1);
  const places = new Map(outputs.map(({ name }, bit) => [name, (outputs.length - bit) * size - 1]));
  return times(faults.length + 1, (run) =>
    times(size, (operation) =>
      times(looks, (at) => (bits) => {
        const digits = printed[run * looks + at];
        return sum(bits.map((name, bit) => digits[places.get(name) - operation] << bit));
      }),
    ),
  );
}

/** Makes a function that reads one operation's outputs. If the result never comes, the alarms are those of the last look. */
function readerFor(netlist, keys, type) {
  const { ready, watch = [], alarms = [] } = keys;
  const [watched, flags] = [watch, alarms].map((ports) => ports.flatMap((port) => bitsOf(netlist, port)));
  const lanes = lanesOf(netlist, keys);
  return (looks) => {
    const at = ready
      ? looks.findIndex((valueOf) => valueOf([ready.replace('!', '')]) === (ready[0] === '!' ? 0 : 1))
      : looks.length - 1;
    const valueOf = looks.at(at);
    return {
      cycle: leadOf(keys) + 1 + at,
      results: at < 0 ? undefined : lanes.map(({ result }) => wrap(valueOf(result), type)),
      watched: valueOf(watched),
      isFlagged: valueOf(flags) > 0,
    };
  };
}

function figuresOf(outcomes, bits, hasAlarms) {
  const operations = sum(outcomes.map(({ count }) => count));
  const weighted = (key, some = outcomes) => sum(some.map((one) => one.count * one[key])) / operations;
  const worst = (some) => Math.max(0, ...some.map(({ distance }) => distance));
  const wed = worst(outcomes);
  const unflagged = outcomes.filter(({ isFlagged }) => !isFlagged);
  return {
    errors: outcomes.filter(({ isWrong }) => isWrong).length,
    errorRate: weighted('isWrong'),
    invalidRate: weighted('isInvalid'),
    med: sum(outcomes.map(({ distance }) => distance)) / outcomes.length,
    wmed: weighted('distance'),
    mred:
      sum(outcomes.map(({ distance, golden }) => distance / Math.max(1, Math.abs(golden)))) / outcomes.length,
    mse: sum(outcomes.map(({ distance }) => distance ** 2)) / outcomes.length,
    wed,
    ber: weighted('wrongBits') / bits,
    worstRow: wed
      ? 1 + Math.min(...outcomes.filter((one) => one.distance === wed).map(({ row }) => row))
      : null,
    ...(hasAlarms && {
      alarmRate: weighted('isFlagged'),
      undetectedRate: weighted('isWrong', unflagged),
      undetectedWed: worst(unflagged),
      undetectedWmed: weighted('distance', unflagged),
      undetectedInvalidRate: weighted('isInvalid', unflagged),
    }),
  };
}

function exactOf(values, { shift = 0 }, type) {
  const terms = times(values.length >> 1, (at) => values[2 * at] * values[2 * at + 1]);
  return wrap((sum(terms) + (values.length % 2 ? values.at(-1) : 0)) >> shift, type);
}

/**
 * The fault-free results, the exact ones, and the figures of every fault by its label. `keys` are those of one mode.
 * `startsAfresh` and `holdsAddend` say what faultmeter has to find out for itself.
 */
export function underIcarus(netlist, keys, trace, { faultModel, startsAfresh, holdsAddend }) {
  const { columns, result } = typesOf(netlist, keys);
  const rows = rowsOf(trace, columns);
  const lanes = keys.lanes?.length ?? 1;
  const hasEarlier = Boolean(keys.clock) && !startsAfresh;
  const stored = rows.map(({ values, count }) => ({ operands: values.map(BigInt), count }));
  const order = [...pairOrder(workloadOf(columns, stored), { lanes, hasEarlier })];
  const operations = order.map((_, at) => times(lanes, (lane) => order[(at + lane) % order.length]));
  const current = operations.map((own) =>
    stimulus(
      netlist,
      keys,
      own.map((row) => rows[row]),
      holdsAddend,
    ),
  );
  const earlier = hasEarlier && current.map((_, at) => current.at(at - 1));

  const sites = new Sites(netlist);
  const inScope = times(sites.count, (site) => site).filter(
    (site) => !keys.scope || sites.name(site).startsWith(`${keys.scope}/`),
  );
  const cycles = leadOf(keys) + (keys.latency ?? 0) + 1;
  const faults =
    faultModel === 'flip'
      ? inScope
          .filter((site) => sites.cell(site) && sites.drives(site))
          .flatMap((site) => times(cycles, (at) => ({ site, stuck: `flip@${at + 1}`, cycle: at + 1 })))
      : inScope.flatMap((site) => [0, 1].map((stuck) => ({ site, stuck })));
  const read = readerFor(netlist, keys, result);
  const [sound, ...faulty] = simulate(sites, keys, { earlier, current }, faults).map((run) => run.map(read));
  const lastRead = Math.max(...sound.map(({ cycle }) => cycle));

  const outcomesOf = (readings) =>
    readings.flatMap(({ results, watched, isFlagged }, at) =>
      operations[at].map((row, lane) => {
        const [golden, value] = [sound[at].results[lane], results?.[lane]];
        const isInvalid = !results || watched !== sound[at].watched;
        return {
          row,
          count: rows[row].count,
          golden,
          isInvalid,
          isWrong: isInvalid || value !== golden,
          isFlagged,
          distance: isInvalid ? 0 : Math.abs(value - golden),
          wrongBits: results ? sum(times(result.width, (bit) => bitOf(value ^ golden, bit))) : result.width,
        };
      }),
    );
  return {
    results: sound.map(({ results }) => results),
    exact: operations.map((own) => own.map((row) => exactOf(rows[row].values, keys, result))),
    figures: new Map(
      faults.flatMap(({ site, stuck, cycle = 0 }, at) =>
        cycle > lastRead
          ? []
          : [[`${sites.name(site)}:${stuck}`, figuresOf(outcomesOf(faulty[at]), result.width, keys.alarms)]],
      ),
    ),
  };
}
