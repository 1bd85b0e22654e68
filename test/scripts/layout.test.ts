import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint({
  ruleFilter: ({ ruleId }) => ruleId === 'faultmeter/layout',
  overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
});

test.each([
  ['gates/faults/x.ts', "import '../netlist/netlist.js';", []],
  ['gates/sim/plan/x.ts', "import '../kernel/golden.js';", []],
  ['gates/netlist/x.ts', "import '../faults/sites.js';", ['gates/netlist comes before gates/faults']],
  ['base/x.ts', "export * from './io/csv.js';", ['base comes before base/io']],
  [
    'commands/run/x.ts',
    "await import('../impact/impact.js');",
    ['commands/run comes before commands/impact'],
  ],
  ['commands/run/x.ts', "import '../../gates/sim/kernel/golden.js';", ['does not offer kernel/golden']],
  ['commands/new/x.ts', "import '../../base/errors.js';", ['Give src/commands/new a place']],
])('the linter says of %s with %s: %j', async (file, code, problems) => {
  const [{ messages }] = await eslint.lintText(code, { filePath: `src/${file}` });
  expect(messages.map(({ message }) => message)).toEqual(
    problems.map((text) => expect.stringContaining(text)),
  );
});
