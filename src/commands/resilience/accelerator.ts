// An accelerator, from a preset or a YAML file.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError, printable, quote } from '../../base/errors.js';
import { decodeText, type HashedFile, readBytes, sha256 } from '../../base/io/files.js';
import { parseYaml } from '../../base/io/yaml.js';
import { packagePath } from '../../base/package.js';
import { type Figure, FigureReader, type Quantity } from './figure-reader.js';
import { type ByType, byType, FLIP_FLOP_TYPES, PRESETS } from './choices.js';
import { sumOf } from '../../base/lists.js';

export interface Accelerator extends HashedFile {
  readonly name: string;
  /** Null if the file does not say; there are no FIT rates then. */
  readonly flipFlops: number | null;
  /** They sum to 1. */
  readonly shares: ByType;
  /** Raw, for each megabyte of flip-flops. */
  readonly fit: ByType;
  readonly hardenedFit: ByType;
  /** How many outputs a value takes part in while it stays in one flip-flop. */
  readonly reuse: { readonly input: number; readonly weight: number };
  readonly utilization: ByType;
  /** Each number as the file has it, and where it comes from. */
  readonly figures: readonly Figure[];
}

const KEYS = ['name', 'flipFlops', 'shares', 'fit', 'hardenedFit', 'reuse', 'utilization'];
/** The paper's, for plain and for DICE cells. */
const [RAW_FIT, HARDENED_FIT] = [600, 200];
const ROUNDING = 0.005;
const FLIP_FLOPS_PER_MEGABYTE = 8 * 2 ** 20;

const COUNT: Quantity = {
  wanted: 'a whole number from 1',
  holds: (value) => Number.isSafeInteger(value) && value >= 1,
};
const RATE: Quantity = { wanted: 'a rate from 0, in FIT per megabyte', holds: (value) => value >= 0 };
const SHARE: Quantity = { wanted: 'a share such as 30%', isShare: true, holds: (value) => value >= 0 };
const UTILIZATION: Quantity = {
  wanted: 'a share from 0 to 1, as in 0.74 or 74%',
  isShare: true,
  holds: (value) => value >= 0 && value <= 1,
};

export function loadAccelerator(choice: string): Accelerator {
  const preset = PRESETS.find((name) => name === choice.toLowerCase());
  if (!preset && !existsSync(choice))
    throw new InputError(
      `--accelerator ${quote(choice)} is neither a file nor a preset. The presets are ${PRESETS.join(' and ')}.`,
    );
  const bytes = readBytes(preset ? packagePath(`accelerators/${preset}.yaml`) : choice);
  return { ...parseAccelerator(decodeText(bytes), choice), file: preset ?? choice, sha256: sha256(bytes) };
}

export function parseAccelerator(text: string, file: string): Omit<Accelerator, keyof HashedFile> {
  const yaml = parseYaml(text, printable(file), 'an accelerator file');
  const reader = new FigureReader(yaml);
  const { name = parse(file).name, flipFlops: count } = reader.section([], KEYS);
  if (typeof name === 'object') throw reader.refusal(['name'], 'a text');
  const perType = (key: string, quantity: Quantity, otherwise: number): ByType => {
    const common = reader.isSection([key]) ? undefined : reader.figure([key], quantity, otherwise);
    if (common === undefined) reader.section([key], FLIP_FLOP_TYPES);
    return byType((type) => common ?? reader.figure([key, type], quantity, otherwise));
  };

  const flipFlops = count === undefined ? null : reader.figure(['flipFlops'], COUNT);
  reader.section(['shares'], FLIP_FLOP_TYPES);
  const given = byType((type) => reader.figure(['shares', type], SHARE));
  const total = sumOf(FLIP_FLOP_TYPES, (type) => given[type]);
  if (![1, 100, flipFlops ?? 1].some((whole) => Math.abs(total / whole - 1) <= ROUNDING))
    throw new InputError(
      `${yaml.placeOf('shares')}: the shares add up to ${Number(total.toPrecision(6))}. Make that 1 (100%), 100, or the number of "flipFlops".`,
    );
  const [fit, hardenedFit] = [perType('fit', RATE, RAW_FIT), perType('hardenedFit', RATE, HARDENED_FIT)];
  if (FLIP_FLOP_TYPES.every((type) => given[type] * fit[type] === 0))
    throw new InputError(`${yaml.placeOf('fit')}: no flip-flop can be upset. Give "fit" a rate above 0.`);
  reader.section(['reuse'], ['input', 'weight']);
  const [input, weight] = ['input', 'weight'].map((type) => reader.figure(['reuse', type], COUNT));
  return {
    name: String(name),
    flipFlops,
    shares: byType((type) => given[type] / total),
    fit,
    hardenedFit,
    reuse: { input, weight },
    utilization: perType('utilization', UTILIZATION, 1),
    figures: reader.figures,
  };
}

/** Otherwise a gain of 0 would look like a finding. */
export function hardeningWarnings({ name, shares, fit, hardenedFit }: Accelerator): string[] {
  const futile = FLIP_FLOP_TYPES.filter(
    (type) => shares[type] * fit[type] > 0 && hardenedFit[type] >= fit[type],
  );
  if (futile.length === 0) return [];
  return [
    `${printable(name)}: "hardenedFit" (${HARDENED_FIT} unless given) is not below "fit" for ${futile.join(', ')}, so hardening shows no gain there.`,
  ];
}

type Rates = Pick<Accelerator, 'shares' | 'fit'>;

const meanFit = ({ shares, fit }: Rates): number =>
  sumOf(FLIP_FLOP_TYPES, (type) => shares[type] * fit[type]);

/** The chance that an upset strikes each type. */
export function upsetShares(rates: Rates): ByType {
  return byType((type) => (rates.shares[type] * rates.fit[type]) / meanFit(rates));
}

/** Upsets in 10⁹ hours, harmful or not. */
export function rawFitOf(accelerator: Accelerator): number | null {
  return accelerator.flipFlops && (accelerator.flipFlops * meanFit(accelerator)) / FLIP_FLOPS_PER_MEGABYTE;
}
