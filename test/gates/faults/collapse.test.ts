import { describe, expect, it } from 'vitest';
import { collapse } from '../../../src/gates/faults/collapse.js';
import { siteOf, Sites, stuckOf } from '../../../src/gates/faults/sites.js';
import { parseBench } from '../../../src/gates/import/netlists/bench.js';
import { YOSYS_CELLS } from '../../../src/gates/import/yosys/cells.js';
import { buildNetlist } from '../../../src/gates/netlist/build.js';
import type { CellType, Netlist } from '../../../src/gates/netlist/netlist.js';

/** The classes of several members, by representative. */
function classesOf(netlist: Netlist) {
  const { sites, faults, members, classOf, classSizes } = collapse(new Sites(netlist));
  const label = (fault: number) => `${sites.name(siteOf(fault))}:${stuckOf(fault)}`;
  const classes = faults.map((fault, at) => [
    label(fault),
    members
      .filter((_, m) => classOf[m] === at)
      .map(label)
      .join(' '),
  ]);
  return Object.fromEntries(classes.filter((_, at) => classSizes[at] > 1));
}

const bench = (...lines: string[]) => parseBench(lines.join('\n'), 'test.bench');

describe('collapsing', () => {
  it('follows single loads and inverters to the member furthest downstream', () => {
    expect(classesOf(bench('INPUT(a)', 'INPUT(b)', 'OUTPUT(y)', 'y = NOT(n)', 'n = NOR(a, b)'))).toEqual({
      'n/I1:0': 'a:0 n/I1:0',
      'n/I2:0': 'b:0 n/I2:0',
      'y:0': 'n/Y:1 y/I1:1 y/Y:0 y:0',
      'y:1': 'a:1 b:1 n/I1:1 n/I2:1 n/Y:0 y/I1:0 y/Y:1 y:1',
    });
  });

  it('counts one net on two pins, and an output that feeds a gate, as two loads', () => {
    const netlist = bench('INPUT(a)', 'OUTPUT(x)', 'OUTPUT(y)', 'x = XOR(a, a)', 'y = XOR(x, x)');
    expect(classesOf(netlist)).toEqual({ 'y:0': 'y/Y:0 y:0', 'y:1': 'y/Y:1 y:1' });
  });

  it('keeps the faults of a dead gate, and tells an output from the input of the same name', () => {
    const sites = new Sites(bench('INPUT(a)', 'OUTPUT(a)', 'dead = NOT(a)'));
    const names = new Set(sites.universe().map((fault) => sites.name(siteOf(fault))));
    expect([...names]).toEqual(['a', 'dead/I1', 'dead/Y', 'a/PO']);
  });

  it('joins the faults of a compound cell by their truth tables', () => {
    // Y = !(A & B | C). With every net also an output, none has a single load.
    const ports = [2, 3, 4, 5, 5].map((net, at) => ({ name: `x${at}`, nets: [net] }));
    const cells = [
      { name: 'u', type: YOSYS_CELLS.get('$_AOI3_') as CellType, nets: [2, 3, 4, 5], source: '' },
    ];
    const draft = {
      file: '',
      name: '',
      netCount: 6,
      inputs: ports.slice(0, 3),
      outputs: ports,
      cells,
      netName: String,
    };
    expect(classesOf(buildNetlist(draft))).toEqual({ 'u/B:0': 'u/A:0 u/B:0', 'u/Y:0': 'u/C:1 u/Y:0' });
  });

  it('takes a gate that is too wide for a truth table', () => {
    const inputs = Array.from({ length: 200 }, (_, at) => `x${at}`);
    const netlist = bench(
      ...inputs.map((name) => `INPUT(${name})`),
      'OUTPUT(y)',
      `y = NAND(${inputs.join()})`,
    );
    expect(collapse(new Sites(netlist)).faults).toHaveLength(202);
  });
});
