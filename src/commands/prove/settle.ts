import type { Circuit } from '../../gates/circuit/circuit.js';
import type { Fault } from '../../gates/faults/sites.js';
import type { Verdict } from './file.js';
import { isSeenByRun, scopesOf } from './scopes.js';
import { type Evidence, Search, type SearchSettings } from './search.js';

export interface Settlement {
  readonly verdict: Verdict;
  /** What the verdict rests on. */
  readonly finding?: Evidence;
  /** Whether it is proven that no trace makes a result or an alarm differ. */
  readonly isBeyondTraces: boolean;
}

/** One for each fault. The narrowest scope comes first, so that a witness is one that a trace can hold. */
export async function settle(
  circuit: Circuit,
  faults: readonly Fault[],
  settings: SearchSettings,
): Promise<Settlement[]> {
  const scopes = scopesOf(circuit);
  const found: ReadonlyMap<Fault, Evidence>[] = [];
  let open = [...new Set(faults)];
  let seconds = settings.timeLimit;
  for (const [at, scope] of scopes.entries()) {
    const timeLimit = Math.max(0, seconds) / (scopes.length - at);
    const search = new Search(circuit, open, scope, { ...settings, timeLimit });
    await search.run();
    found.push(search.findings);
    open = open.filter((fault) => !search.findings.get(fault)?.witness);
    if (Number.isFinite(seconds)) seconds -= search.satTime / 1000;
  }
  return faults.map((fault) => {
    const findings = found.map((scope) => scope.get(fault));
    const exposure = findings.find((finding) => finding?.witness);
    // Only a proof in the widest scope makes a fault safe.
    const finding = exposure ?? findings.at(-1);
    const verdict = exposure ? 'testable' : finding ? 'safe' : 'unknown';
    const widestOfTraces = findings[scopes.findLastIndex(isSeenByRun)];
    return { verdict, finding, isBeyondTraces: widestOfTraces !== undefined && !widestOfTraces.witness };
  });
}
