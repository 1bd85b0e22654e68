import type { Circuit } from '../../circuit/circuit.js';
import { OUTPUT_ROLES } from '../../circuit/outputs.js';
import type { Fault } from '../../faults/sites.js';
import type { Hardening } from '../../metrics/hardening.js';
import type { Golden } from '../../metrics/sums.js';
import { type Literal, nodeOf } from '../../graph/literal.js';
import { lower, type LoweredCircuit } from './lower.js';
import { cutIntoMacros, type Macro } from './macros.js';
import { hasFewOffsets } from './offsets.js';
import { assemble, type Program } from './program.js';
import { schedule, type Slice, type TabulatedFaults } from './schedule.js';
import { type Shape, shapesOf } from './shape.js';
import { Software } from './software.js';
import { InversionTables } from './inversions.js';
import { mapView, viewsOf } from './views.js';
import { placeValuesOfMacros } from './place-values.js';

/** All that the kernel needs to simulate a fault list, as plain data. */
export interface SimulationPlan {
  readonly program: Program;
  /** Between them they hold every fault once, and, after the last, one more that changes nothing. */
  readonly slices: readonly Slice[];
}

export function planSimulation(
  circuit: Circuit,
  faults: readonly Fault[] = [],
  hardenings: readonly Hardening[] = [],
  golden: Golden = 'circuit',
): SimulationPlan {
  const lowered = lower(circuit, faults);
  const { graph, operands, outputs, read, gates, targets } = lowered;

  // The circuit is cut apart from the software, so that no hardening changes the order of another's sums.
  const firstSoftwareNode = graph.startSection();
  const empty: Macro = { gates: [], inputs: [], outputs: [], position: 0 };
  const hardware = [empty, ...cutIntoMacros(graph, gates, read)];

  const nodes = new Map<Literal, number>();
  const nodeHolding = (bit: Literal): number => {
    if (!nodes.has(bit)) nodes.set(bit, graph.nodeHolding(bit));
    return nodes.get(bit) as number;
  };
  const views = circuit.lanes.map((_, lane) => {
    const software = new Software(circuit, lowered, lane);
    const reference = golden === 'exact' ? software.exact() : software.result;
    return viewsOf(software, reference, hardenings).map((view) => mapView(view, nodeHolding));
  });
  const observed = new Set(nodes.values());
  const software = cutIntoMacros(graph, graph.gatesIn(graph.coneOf(observed), firstSoftwareNode), observed);

  const macros = [...hardware, ...software];
  const shapes = shapesOf(graph, macros);
  // Only a result that stands on the outputs as it is can give place values to the nets before it.
  const [{ terms }, ...otherLanes] = circuit.lanes;
  const result = otherLanes.length === 0 && terms.length === 1 ? terms[0].map((bit) => outputs[bit]) : [];
  const alarms = OUTPUT_ROLES.alarm.bits(circuit).map((bit) => nodeOf(outputs[bit]));
  const operandNodes = operands.map((words) => words.map((word) => word.map(nodeOf)));
  const terminals = {
    operands: operandNodes,
    views,
    exposed: [],
    result,
    signedResult: circuit.signedResult,
  };
  const placeValues = faults.length > 0 ? placeValuesOfMacros(graph, hardware, shapes, result, alarms) : [];
  return {
    program: assemble(graph, macros, shapes, terminals, faults.length > 0),
    slices: schedule({
      nodeCount: graph.size,
      macros: hardware,
      shapes,
      faults: tabulate(hardware, shapes, targets, graph.size),
      kept: read,
      placeValues: placeValues.map((own) => (own && hasFewOffsets(own) ? own : undefined)),
      width: result.length,
    }),
  };
}

/** Holds the constant 0 at 0. */
const NOWHERE = { node: 0, change: 0 };

/** Faults that reach no result go to macro 0, which is empty. So does one more, which stands for no fault. */
function tabulate(
  macros: readonly Macro[],
  shapes: readonly Shape[],
  targets: LoweredCircuit['targets'],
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
  const all = new InversionTables();
  const byMacro = macros.map((): number[] => []);
  const tables = new Int32Array(targets.length + 1);
  for (let fault = 0; fault < tables.length; fault++) {
    const { node, change } = targets.at(fault) ?? NOWHERE;
    byMacro[macroOf[node]].push(fault);
    tables[fault] = shapes[macroOf[node]].tableOf(valueOf[node], change, all);
  }
  return { byMacro, tables, all };
}
