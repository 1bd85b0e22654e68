import { expect, it } from 'vitest';
import type { PinFaults } from '../../../src/gates/faults/list.js';
import { siteNamed } from '../../../src/gates/faults/names.js';
import { rolesOf } from '../../../src/gates/faults/roles.js';
import { Sites } from '../../../src/gates/faults/sites.js';
import { prepare } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';

/** `error` also silences the result. `parity` only checks, but shares the constant with `y`. */
const BENCH = `
INPUT(a)
INPUT(b)
OUTPUT(p)
OUTPUT(error)
OUTPUT(parity)
one = VDD
y = NAND(a, b, one)
copy = NAND(a, b)
error = XOR(y, copy)
p = NOR(y, error)
parity = XNOR(y, copy, one)
`;
const path = scratch({
  'c.bench': BENCH,
  'c.yaml': 'sources: [c.bench]\nalarms: [error, parity]\nmechanisms: [copy]',
});

it.each<[string, PinFaults, boolean, boolean]>([
  ['y/I3', 'pin', false, true],
  ['y/I3', 'net', false, true],
  ['copy/Y', 'pin', true, true],
  ['p', 'pin', false, true],
  ['error', 'pin', true, false],
  ['error', 'net', false, true],
  ['parity/I1', 'pin', true, false],
  ['parity/I1', 'net', false, true],
  ['parity/I3', 'net', true, false],
])('%s under --pin-faults %s', async (site, pinFaults, inMechanism, reachesResult) => {
  const { circuit } = await prepare(path('c.yaml'));
  const sites = new Sites(circuit.netlist);
  expect(rolesOf(circuit, sites, pinFaults)(siteNamed(sites, site))).toMatchObject({
    inMechanism,
    reachesResult,
  });
});
