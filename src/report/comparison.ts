import { comparableGroups, type MeasureName } from '../compare/measures.js';
import { standingsOf } from '../compare/standings.js';
import type { CircuitSummary } from '../results/circuit-summary.js';
import type { Campaign, Summary } from '../results/summary.js';

export interface Entry {
  readonly campaign: Campaign;
  /** Equal figures share a place. */
  readonly place: number;
  /** Circuits of different kinds do different jobs. */
  readonly kind: string;
  readonly areaUnit: string;
  /** Among the circuits whose area has the same unit. */
  readonly isOnFront: boolean;
}

/** The circuits on one workload under one hardening, best first. */
export interface Comparison {
  readonly workload: string;
  readonly hardening: string;
  readonly entries: readonly Entry[];
}

const SIGNS = { mul: '×', add: '+', sub: '−', mac: '×' };

export function comparisonsOf(summary: Summary, rank: MeasureName): Comparison[] {
  const circuits = new Map(summary.circuits.map((circuit) => [circuit.circuit, circuit]));
  const entries = standingsOf(summary, rank).map((standing): Entry => {
    const campaign = summary.campaigns[standing.campaign];
    const circuit = circuits.get(campaign.circuit) as CircuitSummary;
    const isOnFront = standing.pareto !== false;
    return { campaign, place: standing.rank, kind: kindOf(circuit), areaUnit: circuit.areaUnit, isOnFront };
  });
  return comparableGroups(summary.campaigns).map((group) => ({
    workload: group[0].workload,
    hardening: group[0].hardening,
    entries: entries.filter(({ campaign }) => group.includes(campaign)),
  }));
}

export function distinct(entries: readonly Entry[], key: 'kind' | 'areaUnit'): string[] {
  return [...new Set(entries.map((entry) => entry[key]))];
}

function kindOf({ op, operandBits, resultBits, signed, lanes }: CircuitSummary): string {
  const [a, b, c] = operandBits;
  const operands = op ? `${a}${SIGNS[op]}${b}${op === 'mac' ? `+${c}` : ''}` : operandBits.join(', ');
  return `${operands}→${resultBits} ${signed ? 'signed' : 'unsigned'}${lanes > 1 ? `, ${lanes} lanes` : ''}`;
}
