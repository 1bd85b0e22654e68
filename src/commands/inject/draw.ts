// Which fault, and which image, each draw of a stratum stands for.
import { permutation } from '../../base/stats/permutation.js';
import { wordsOf } from '../../onnx/model/bits.js';
import type { Layer } from '../../onnx/layers/layer.js';
import { type Cell, FAULTS_PER_BIT, faultsIn, type Group, type Population } from '../plan/population.js';
import type { Design } from './design.js';
import { drawnShare, drawsPerFault } from './estimates.js';

export interface Injection<Member extends Cell = Cell> {
  readonly cell: Member;
  /** Its position in the layer's tensor. */
  readonly weight: number;
  /** A bit stuck at the value that it has anyway. Every other fault is a flip. */
  readonly isIdle: boolean;
  /** Of no meaning when every fault meets all images. */
  readonly image: number;
}

/** A draw depends only on the seed, the stratum and its number, and no two are the same. */
export function drawerOf<Member extends Cell>(
  { place, cells }: Group<Member>,
  { layers }: Population,
  design: Design,
): (draw: number) => Injection<Member> {
  const share = drawnShare(design);
  const [faults, perWeight] = [faultsIn(cells) * share, FAULTS_PER_BIT[design.faultModel] * share];
  const shuffle = permutation(
    faults * drawsPerFault(design),
    design.seed,
    `inject ${place.layer} ${place.bit}`,
  );
  const words = cells.map(({ layer }) => wordsOf((layers.get(layer) as Layer).weights.values));
  return (draw) => {
    const drawn = shuffle(draw);
    let [at, fault] = [0, design.method === 'exhaustive' ? draw : drawn % faults];
    while (fault >= cells[at].faults * share) fault -= cells[at++].faults * share;
    const [cell, weight] = [cells[at], Math.floor(fault / perWeight)];
    const isIdle = perWeight === 2 && ((words[at][weight] >>> cell.bit) & 1) === fault % 2;
    return { cell, weight, isIdle, image: Math.floor(drawn / faults) };
  };
}
