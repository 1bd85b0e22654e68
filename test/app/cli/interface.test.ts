// The commands and the library's exports are public, so each must be documented.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import * as library from '../../../src/index.js';
import { packagePath } from '../../../src/base/package.js';
import { faultmeter } from '../../support/command.js';

const manual = readFileSync(packagePath('docs/commands.md'), 'utf8');
const namesIn = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, name]) => name);
const commands = namesIn(faultmeter(['--help']).stdout, /^ {2}(?!help)([a-z]+) {2}/gm);

/** The names in these columns of the table with that first title. */
function documented(title: string, columns: number[]) {
  const [table] = new RegExp(`^\\| ${title} .*(\\n\\|.*)*`, 'm').exec(manual) ?? [''];
  const cells = table.split('\n').flatMap((row) => columns.map((at) => row.split('|')[at]));
  return namesIn(cells.join(), /`(\w+)[`(]/g).sort();
}

describe('the commands', () => {
  it('are those of the manual, and each is a function of the library', () => {
    expect(commands).toContain('run');
    expect(commands.toSorted()).toEqual(documented('command', [1]));
    for (const command of commands) expect(library[command], command).toBeTypeOf('function');
  });

  it.each(commands)('%s has --json, and help with an example', (command) => {
    const { status, stdout } = faultmeter([command, '--help']);
    expect(status).toBe(0);
    expect(stdout).toMatch(new RegExp(`--json[^]*Examples?:\\n( {2}.*\\n)* {2}faultmeter ${command} `));
  });
});

describe('the built types', () => {
  const entry = packagePath('dist/index.d.ts');
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });

  it('export what the manual lists, and nothing else', () => {
    const checker = program.getTypeChecker();
    const module = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile) as ts.Symbol;
    const exported = checker.getExportsOfModule(module).map(({ name }) => name);
    expect(exported.sort()).toEqual(documented('export', [1, 3]));
  });

  it("resolve without Node's types and without the optional ONNX Runtime", () => {
    const files = program.getSourceFiles();
    expect(
      files.map(({ fileName }) => fileName).filter((name) => /onnxruntime|@types\/node/.test(name)),
    ).toEqual([]);
    const problems = files
      .filter(({ fileName }) => fileName.startsWith(packagePath('dist')))
      .flatMap((file) => program.getSemanticDiagnostics(file))
      .map(
        ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      );
    expect(problems).toEqual([]);
  });
});
