import type { Circuit } from '../../circuit/circuit.js';
import type { Fault } from '../../faults/sites.js';
import type { Hardening } from '../../metrics/hardening.js';
import type { Golden } from '../../metrics/sums.js';
import type { Literal } from '../../graph/graph.js';
import { type Injections, lower } from './lower.js';
import { cutIntoMacros, type Macro } from './macros.js';
import { hasFewOffsets } from './offsets.js';
import { assemble, type Program } from './program.js';
import { schedule, type Slice, type TabulatedFaults } from './schedule.js';
import { type Shape, shapesOf } from './shape.js';
import { Software } from './software.js';
import { FlipTables } from './tables.js';
import { mapView, viewsOf } from './views.js';
import { weighMacros } from './weights.js';

/** All that the kernel needs to simulate a fault list, as plain data. */
export interface Plan {
  readonly program: Program;
  /** Between them they hold every fault once, and, after the last, one more that changes nothing. */
  readonly slices: readonly Slice[];
}

export function planSimulation(
  circuit: Circuit,
  faults: readonly Fault[] = [],
  hardenings: readonly Hardening[] = [],
  golden: Golden = 'circuit',
): Plan {
  const lowered = lower(circuit, faults);
  const { graph, operands, outputs, read, gates, injections } = lowered;

  // The circuit is cut apart from the software, so that no hardening changes the order of another's sums.
  const firstSoftwareNode = graph.startSection();
  const empty: Macro = { gates: [], inputs: [], outputs: [], position: 0 };
  const hardware = [empty, ...cutIntoMacros(graph, gates, read)];

  const nodes = new Map<Literal, number>();
  const nodeOf = (bit: Literal): number =>
    nodes.get(bit) ?? (nodes.set(bit, graph.nodeOf(bit)).get(bit) as number);
  const views = circuit.lanes.map((_, lane) => {
    const software = new Software(circuit, lowered, lane);
    const reference = golden === 'exact' ? software.exact() : software.result;
    return viewsOf(software, reference, hardenings).map((view) => mapView(view, nodeOf));
  });
  const observed = new Set(nodes.values());
  const software = cutIntoMacros(graph, graph.gatesBehind(observed, firstSoftwareNode), observed);

  const macros = [...hardware, ...software];
  const shapes = shapesOf(graph, macros);
  const [{ terms }, ...otherLanes] = circuit.lanes;
  const result = otherLanes.length === 0 && terms.length === 1 ? terms[0].map((bit) => outputs[bit]) : [];
  const alarms = (circuit.alarms ?? []).map((bit) => outputs[bit] >> 1);
  let slices: Slice[] | undefined;
  return {
    program: assemble(
      graph,
      macros,
      shapes,
      { operands, views, result, signedResult: circuit.signedResult },
      faults.length > 0,
    ),
    get slices() {
      return (slices ??= schedule({
        nodeCount: graph.size,
        macros: hardware,
        shapes,
        faults: tabulate(hardware, shapes, injections, graph.size),
        kept: read,
        weights: weighMacros(graph, hardware, shapes, result, alarms).map((own) =>
          own && hasFewOffsets(own) ? own : undefined,
        ),
        width: result.length,
      }));
    },
  };
}

/** Faults that reach no result go to macro 0, which is empty. So does one more, which stands for no fault. */
function tabulate(
  macros: readonly Macro[],
  shapes: readonly Shape[],
  { nodes, changes }: Injections,
  nodeCount: number,
): TabulatedFaults {
  const macroOf = new Int32Array(nodeCount);
  const valueOf = new Uint8Array(nodeCount);
  macros.forEach(({ inputs, gates }, macro) => {
    for (let at = 0; at < gates.length; at++) {
      macroOf[gates[at]] = macro;
      valueOf[gates[at]] = inputs.length + at;
    }
  });
  const all = new FlipTables();
  const byMacro = macros.map((): number[] => []);
  const tables = new Int32Array(nodes.length + 1);
  for (let fault = 0; fault < nodes.length; fault++) {
    const macro = macroOf[nodes[fault]];
    byMacro[macro].push(fault);
    tables[fault] = shapes[macro].tableOf(valueOf[nodes[fault]], changes[fault], all);
  }
  byMacro[0].push(nodes.length);
  tables[nodes.length] = shapes[0].tableOf(0, 0, all);
  return { byMacro, tables, all };
}
