// Which ports are a circuit's operands and result: as a design file names them, or as their shape suggests.
import { InputError, listSome, printable } from '../../base/errors.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Circuit, Lane, Operation } from './circuit.js';
import type { LaneDesign, Wiring } from './design.js';
import type { Inputs } from './inputs.js';
import { OUTPUT_ROLES, type Roles } from './outputs.js';
import { Signals } from './signals.js';

type Shape = Pick<Circuit, 'lanes' | 'op'>;
type Place = Wiring['placeOf'];

/** Undefined if the design names no operands. */
export function namedLanes(netlist: Netlist, wiring: Wiring, inputs: Inputs): Shape | undefined {
  const { placeOf, products, addend, result, lanes: listed } = wiring;
  const loose = (['products', 'addend', 'result'] as const).find((key) => wiring[key] !== undefined);
  if (listed && loose)
    throw new InputError(`${placeOf(loose)}: with "lanes", each lane has its own "${loose}". Move it there.`);
  const designs = listed ?? ((products ?? addend) && [{ products, addend, result }]);
  if (!designs) return undefined;

  const op = operationOf(wiring, designs);
  const placeIn = (lane: number): Place => (listed ? (...keys) => placeOf('lanes', lane, ...keys) : placeOf);
  const outputs = new Signals(netlist, 'output');
  const lanes = designs.map((lane, at): Lane => {
    const place = placeIn(at);
    const operands = [...factorsOf(lane, inputs, place), ...addendOf(lane, op, inputs, place)];
    if (lane.result === undefined)
      throw new InputError(`${place()}: "result" is missing. Name the output that has it.`);
    return { operands, ...outputs.sum(lane.result, place('result')) };
  });

  const shapes = lanes.map(shapeText);
  const odd = shapes.findIndex((shape) => shape !== shapes[0]);
  if (odd >= 0) {
    throw new InputError(
      `${placeOf('lanes', odd)}: this lane is ${shapes[odd]}, but the first is ${shapes[0]}. All lanes need the same widths.`,
    );
  }
  return { lanes, op };
}

function operationOf({ op, accumulate, placeOf }: Wiring, designs: readonly LaneDesign[]): Operation {
  const sumKey =
    accumulate !== undefined ? 'accumulate' : designs.some(({ products }) => products) && 'products';
  if (sumKey && op !== undefined && op !== 'dot')
    throw new InputError(
      `${placeOf(sumKey)}: "${sumKey}" makes a sum of products, but the operation is ${op}. Write "op: dot".`,
    );
  return op ?? (sumKey ? 'dot' : (designs[0]?.c ?? designs[0]?.addend) === undefined ? 'mul' : 'mac');
}

/** a and b of each product. */
function factorsOf({ a, b, products }: LaneDesign, inputs: Inputs, placeOf: Place): number[][] {
  if (products ? a !== undefined || b !== undefined : a === undefined || b === undefined)
    throw new InputError(`${placeOf()}: give either both "a" and "b", or "products".`);
  let widths: string | undefined;
  return (products ?? [{ a: a ?? [], b: b ?? [] }]).flatMap((product, at) => {
    const placeAt = (key: string): string => (products ? placeOf('products', at, key) : placeOf(key));
    const [as, bs] = (['a', 'b'] as const).map((key) =>
      inputs.signals
        .repeated(product[key], product, placeAt(key))
        .map((bits) => inputs.claim(bits, placeAt(key))),
    );
    const own = `${as[0].length} x ${bs[0].length}`;
    widths ??= own;
    if (own !== widths)
      throw new InputError(
        `${placeAt('a')}: this product is ${own} bits, but the first is ${widths}. All need the same widths.`,
      );
    return as.flatMap((bits, repeat) => [bits, bs[repeat]]);
  });
}

function addendOf(lane: LaneDesign, op: Operation, inputs: Inputs, placeOf: Place): number[][] {
  const key = lane.c === undefined ? 'addend' : 'c';
  const addend = lane[key];
  const problem =
    (lane.c !== undefined && lane.addend !== undefined && '"c" and "addend" mean the same. Keep one') ||
    (addend === undefined && op === 'mac' && 'a MAC needs its addend as "c"') ||
    (addend !== undefined &&
      op !== 'mac' &&
      op !== 'dot' &&
      `"${key}" is the addend of a MAC, but the operation is ${op}`);
  if (problem) throw new InputError(`${placeOf()}: ${problem}.`);
  return addend === undefined ? [] : [inputs.claim(inputs.signals.bits(addend, placeOf(key)), placeOf(key))];
}

function shapeText({ operands, terms }: Lane): string {
  const products = operands.length >> 1;
  const widths = [...operands.slice(0, 2), ...operands.slice(2 * products)].map(({ length }) => length);
  return `${products > 1 ? `${products} products of ` : ''}${widths.join(' x ')} to ${terms[0].length} bits`;
}

/** A bus for each operand and one for the result need no names. Any other shape is one word in and one word out. */
export function defaultLane(
  netlist: Netlist,
  wiring: Wiring,
  inputs: Inputs,
  others: Omit<Roles, 'lanes'>,
): Shape {
  const { placeOf, accumulate } = wiring;
  const op = accumulate === undefined ? wiring.op : operationOf(wiring, []);
  const ports = netlist.inputPorts.filter(({ bits }) => inputs.free(bits).length > 0);
  const buses = ports.map(({ bits }) => inputs.free(bits));
  const subject = `${placeOf()}: ${printable(netlist.name)}`;
  if (buses.length === 0) throw new InputError(`${subject} has no input left to drive.`);
  const results = resultsOf(netlist, wiring, others);
  if (results.length === 0) throw new InputError(`${subject} has no output left to be its result.`);
  const result =
    results.length === 1 ? results[0] : { terms: [results.flatMap(({ terms }) => terms[0])], offset: 0n };
  const operands = op === 'mac' ? ['a', 'b', 'c'] : ['a', 'b'];
  if (buses.length === operands.length && results.length === 1) {
    return { lanes: [{ operands: buses, ...result }], op: op ?? 'mul' };
  }
  if (op === undefined) return { lanes: [{ operands: [buses.flat()], ...result }], op: null };
  const [found, outputs] = [ports, netlist.outputPorts].map((list) => listSome(list.map(({ name }) => name)));
  const needs =
    op === 'dot'
      ? 'a sum must say which are multiplied. Name them under "products", and its "result",'
      : `${op} takes ${operands.join(', ')} and one result. Name them under "lanes"`;
  throw new InputError(
    `${subject} has the inputs ${found} and the outputs ${outputs}, but ${needs} in a design file.`,
  );
}

/** The named one, or else each port that has no other role. Beside a handshake, single bits are more of its signals. */
function resultsOf(netlist: Netlist, wiring: Wiring, others: Omit<Roles, 'lanes'>): Omit<Lane, 'operands'>[] {
  if (wiring.result !== undefined)
    return [new Signals(netlist, 'output').sum(wiring.result, wiring.placeOf('result'))];
  const taken = new Set(Object.values(OUTPUT_ROLES).flatMap(({ bits }) => bits({ ...others, lanes: [] })));
  const ports = netlist.outputPorts
    .map(({ bits }) => bits.filter((bit) => !taken.has(bit)))
    .filter(({ length }) => length > 0);
  const buses = ports.filter(({ length }) => length > 1);
  const hasHandshake = wiring.ready !== undefined || wiring.steps !== undefined;
  return (hasHandshake && buses.length === 1 ? buses : ports).map((bits) => ({ terms: [bits], offset: 0n }));
}
