import { type Junction, type Logic, not } from '../../netlist/logic.js';

/** Why a library cell cannot be simulated. That matters only if a design uses it. */
export class Unusable extends Error {}

const MAX_TOKENS = 1000;

/** From the weakest binding to the strongest. Two factors side by side are also an AND. */
const LEVELS: readonly [Junction, string][] = [
  ['or', '|+'],
  ['and', '&*'],
  ['xor', '^'],
];

/** Reads a Liberty function such as `(A B)' + !C`. */
export function parseFunction(text: string, variables: Pick<ReadonlyMap<string, Logic>, 'get'>): Logic {
  const tokens = text.match(/[\w$.[\]]+|[^\s"\\]/g) ?? [];
  const refuse = (): Unusable => new Unusable(`has a function that cannot be read, "${text.slice(0, 80)}"`);
  if (tokens.length > MAX_TOKENS) throw refuse();
  let at = 0;
  const skip = (marks: string): boolean => tokens[at]?.length === 1 && marks.includes(tokens[at]) && ++at > 0;

  const factor = (): Logic => {
    if (skip('!')) return not(factor());
    const isGroup = skip('(');
    const word = isGroup ? '' : tokens[at++];
    let logic = isGroup ? level(0) : word === '0' || word === '1' ? word === '1' : variables.get(word);
    if (logic === undefined || (isGroup && !skip(')'))) throw refuse();
    while (skip("'")) logic = not(logic);
    return logic;
  };
  const level = (depth: number): Logic => {
    if (depth === LEVELS.length) return factor();
    const [op, marks] = LEVELS[depth];
    const of = [level(depth + 1)];
    while (skip(marks) || (op === 'and' && /^[\w$(!]/.test(tokens[at] ?? ''))) of.push(level(depth + 1));
    return of.length === 1 ? of[0] : { op, of };
  };

  const logic = level(0);
  if (at < tokens.length) throw refuse();
  return logic;
}
