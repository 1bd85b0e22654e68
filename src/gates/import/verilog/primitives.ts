// Yosys drops the names of gate primitives and splits the inverting ones in two. As instances of
// black boxes, they stay what the designer wrote.
import { gate, type GateKind, isGateKind } from '../../netlist/gates.js';
import type { CellType } from '../../netlist/netlist.js';
import type { Boxes } from '../yosys/boxes.js';
import { applyEdits, type Edit, isIdentifier, type Token, tokensOf, depthChange } from './tokens.js';

const STRENGTH = /^(supply|strong|pull|weak|highz)[01]$/;

/** Rewrites every gate statement, and adds the black boxes that it needs to `boxes`. */
export function boxPrimitives(text: string, boxes: Boxes): string {
  const edits: Edit[] = [];
  let unnamed = 0;
  for (const statement of gateStatements(text)) {
    const kind = statement[0].text.toUpperCase() as GateKind;
    const instances = instancesOf(statement);
    // A macro may be used twice in one module, where a name of our own would clash with itself.
    if (statement[0].inMacro && instances.some(({ isNamed }) => !isNamed)) continue;
    instances.forEach(({ before, first, isNamed, terminals }, at) => {
      const type = primitiveType(kind, terminals);
      const box = `faultmeter$${kind}${terminals}`;
      boxes.addPrimitive(box, type);
      const name = isNamed ? '' : `${statement[0].text}$${unnamed++}`;
      edits.push({ start: before.start, end: first.start, text: `${at > 0 ? '; ' : ''}${box} ${name}` });
    });
  }
  return applyEdits(text, edits);
}

/** `buf` and `not` have one input and any number of outputs; the others have one output. */
export function primitiveType(kind: GateKind, terminals: number): CellType {
  if (kind !== 'BUF' && kind !== 'NOT') return gate(kind, terminals - 1);
  const single = gate(kind, 1);
  if (terminals === 2) return single;
  const outputs = Array.from({ length: terminals - 1 }, (_, output) => `Y${output + 1}`);
  return {
    ...single,
    name: `${single.name}X${outputs.length}`,
    outputs,
    logic: outputs.map(() => single.logic[0]),
  };
}

/** The tokens from each gate keyword up to the next semicolon. */
function* gateStatements(text: string): Generator<Token[]> {
  let statement: Token[] = [];
  for (const token of tokensOf(text)) {
    if (/^[a-z]{2,4}$/.test(token.text) && isGateKind(token.text.toUpperCase())) statement = [token];
    else if (statement.length > 0) statement.push(token);
    if (token.text !== ';' || statement.length === 0) continue;
    yield statement;
    statement = [];
  }
}

interface Instance {
  /** The keyword or comma in front of it. */
  readonly before: Token;
  readonly first: Token;
  readonly isNamed: boolean;
  readonly terminals: number;
}

/** Of `gate [(strength)] [#delay] [name [range]] (terminals), … ;`. None for anything else, such as the `or` of an event. */
function instancesOf(tokens: readonly Token[]): Instance[] {
  let at = 1;
  const next = (): string | undefined => tokens[at]?.text;
  const skipGroup = (): number => {
    let items = 1;
    let depth = 0;
    do {
      const { text } = tokens[at++];
      depth += depthChange(text);
      if (text === ',' && depth === 1) items++;
    } while (depth > 0 && at < tokens.length);
    return items;
  };

  if (next() === '(' && STRENGTH.test(tokens[at + 1].text)) skipGroup();
  if (next() === '#') {
    at++;
    skipGroup();
    if (next() === '.') at += 2;
  }
  const instances: Instance[] = [];
  for (let before = tokens[0]; ; before = tokens[at++]) {
    const first = tokens[at];
    const isNamed = isIdentifier(next());
    if (isNamed) at++;
    if (isNamed && next() === '[') skipGroup();
    const terminals = next() === '(' ? skipGroup() : 0;
    if (terminals < 2) return [];
    instances.push({ before, first, isNamed, terminals });
    if (next() !== ',') return next() === ';' ? instances : [];
  }
}
