import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sha256 } from '../../../src/base/io/files.js';
import { readProofs } from '../../../src/commands/prove/file.js';
import { prove } from '../../../src/commands/prove/prove.js';
import { selftest } from '../../../src/commands/selftest/selftest.js';
import { circuitFromJson, circuitHash, circuitToJson } from '../../../src/campaign/results/circuit.js';
import { label, prepare, refusal } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';
import { unassignedOutputs } from '../../../src/gates/circuit/outputs.js';

const LANE = 'tie: { start: 1 }\nlanes: [{ a: a, b: b, result: p }]\n';

/** `busy` is 1 in the first cycle only, and 0 again when the result is read. */
const handshake = (keys: string) =>
  scratch({
    'm.bench': `
INPUT(a)
INPUT(b)
INPUT(start)
OUTPUT(p)
OUTPUT(done)
OUTPUT(busy)
OUTPUT(debug[0])
OUTPUT(debug[1])
OUTPUT(debug[2])
product = AND(a, b)
p = DFF(product)
done = DFF(start)
busy = NOT(done)
debug[0] = NOT(a)
debug[1] = NOT(b)
debug[2] = OR(a, b)
spare = NOT(a)
`,
    'm.yaml': `sources: [m.bench]\nlatency: 1\n${keys}`,
  });

describe('an output without a role', { timeout: 60_000 }, () => {
  it('is named in a warning, and no fault that changes it in any cycle is safe', async () => {
    const path = handshake(`${LANE}ignore: ['debug[0]']`);
    const { summary, proofs } = await prove(path('m.yaml'), { collapse: false, threads: 1 });
    expect(summary.warnings).toEqual([expect.stringContaining('without a role: done, busy, debug[2:1].')]);
    const outcomes = Object.fromEntries(
      proofs.map((proof) => [label(proof), proof.witness?.exposedBy ?? proof.verdict]),
    );
    expect(outcomes).toMatchObject({
      'p:0': 'result',
      'done:0': 'output',
      'busy:0': 'output',
      'debug[1]:0': 'output',
      'debug[0]:0': 'safe',
      'spare/Y:0': 'safe',
    });
  });

  it('covers nothing in a self-test', async () => {
    const { summary } = await selftest(handshake(LANE)('m.yaml'), { collapse: false, threads: 1 });
    expect(summary.uncovered.find((fault) => label(fault) === 'done:0')?.reason).toBe('output');
  });

  it('voids what proofs that did not look at it call safe, as far as a path leads to it', async () => {
    const path = handshake(LANE);
    const { circuit } = await prepare(path('m.yaml'));
    const csv = 'site,stuck,verdict\ndone,0,safe\nstart,0,safe\nspare/Y,0,safe\na,0,testable\n';
    const record = { format: 1, circuitHash: circuitHash(circuit), pinFaults: 'pin', aliases: [] };
    writeFileSync(path('proofs.csv'), csv);
    writeFileSync(path('proofs.json'), JSON.stringify({ ...record, proofsHash: sha256(csv) }));
    const proofs = readProofs(path(), circuit);
    expect(['done', 'start', 'spare/Y', 'a'].map((site) => proofs?.verdictOf(site, 0))).toEqual([
      'unknown',
      'unknown',
      'safe',
      'testable',
    ]);
  });

  it('leaves safe what has a path to it, and is proven not to change it', async () => {
    const path = handshake(LANE);
    await prove(path('m.yaml'), { out: path(), threads: 1 });
    const { circuit } = await prepare(path('m.yaml'));
    expect(readProofs(path(), circuit)?.verdictOf('start', 1)).toBe('safe');
    expect(readFileSync(path('proofs.csv'), 'utf8')).toMatch(/^done,0,testable,.*,output,,[01],[01]$/m);
  });
});

describe('ignore', () => {
  it('leaves the usual shape, is stored, and makes another circuit of it', async () => {
    const ignoring = await prepare(handshake('tie: { start: 1 }\nignore: [done, busy, debug]')('m.yaml'));
    const { circuit } = await prepare(handshake(LANE)('m.yaml'));
    expect(ignoring.warnings).toEqual([]);
    expect(ignoring.circuit.lanes).toEqual(circuit.lanes);
    expect(unassignedOutputs(circuit)).toEqual([1, 2, 3, 4, 5]);
    expect(unassignedOutputs(circuitFromJson(circuitToJson(ignoring.circuit)))).toEqual([]);
    expect(circuitHash(ignoring.circuit)).not.toBe(circuitHash(circuit));
  });

  it.each([
    ['ignore: [p]', 'm.yaml:5: p is under both "result" and "ignore"'],
    ['ignore: [done]\nalarms: [done]', 'done is under both "alarms" and "ignore"'],
    ['ignore: [dome]', 'there is no output "dome"'],
  ])('refuses %j', async (keys, message) => {
    await expect(prepare(handshake(LANE + keys)('m.yaml'))).rejects.toEqual(refusal(message));
  });
});
