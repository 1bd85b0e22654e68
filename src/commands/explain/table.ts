import type { Circuit } from '../../gates/circuit/circuit.js';
import { writeTable } from '../impact/products/export.js';
import { hardenedTable } from '../impact/products/harden.js';
import { checkMultiplier } from '../impact/products/multiplier.js';
import { ProductTables } from '../impact/products/tables.js';
import { InputError } from '../../base/errors.js';
import type { Fault } from '../../gates/faults/sites.js';
import { type Campaign, hardeningOf } from '../../campaign/results/summary.js';
import { modelOf } from '../../gates/faults/models.js';

/** Writes the fault's products for all int8 weights and activations, after the campaign's hardening. */
export function exportTable(
  path: string,
  campaign: Campaign,
  circuit: Circuit,
  fault: Fault,
  swap: boolean,
): void {
  if (!modelOf(fault).isPermanent)
    throw new InputError(
      '--table writes the products of a permanent fault, and a flip changes only one. Leave it out.',
    );
  const multiplier = { circuit, faults: [fault], columns: 256, swap } as const;
  checkMultiplier(multiplier, campaign.circuit);
  writeTable(path, hardenedTable(new ProductTables(multiplier).raw(0), hardeningOf(campaign)));
}
