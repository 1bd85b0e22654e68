// Whether the multipliers' ranking, and the gain from FAP, hold once their products are summed.
//   node bench/sums.js
import { run } from '../dist/index.js';

const MULTIPLIERS = ['array', 'wallace', 'dadda', 'booth'];
const inUnit = (unit) => (name) => ({ circuits: [unit], parameters: { MULTIPLIER: name } });
const SETTINGS = {
  alone: { optionsFor: (name) => ({ circuits: [`${name}8`] }), trace: 'resnet20' },
  pe8: { optionsFor: inUnit('pe8'), trace: 'resnet20-pe', multipliers: 'multiplier' },
  dot8: { optionsFor: inUnit('dot8'), trace: 'resnet20-dot', multipliers: 'multipliers' },
};

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const rows = [];
for (const [setting, { optionsFor, trace, multipliers }] of Object.entries(SETTINGS)) {
  for (const name of MULTIPLIERS) {
    const options = { ...optionsFor(name), traces: [trace], hardenings: ['none', 'fap'] };
    const [plain, pruned] = (await run(options)).campaigns;
    const own = multipliers ? (await run({ ...options, only: [multipliers] })).campaigns : [plain, pruned];
    rows.push({
      setting,
      multiplier: name,
      risk: plain.risk.toExponential(3),
      'with FAP': pruned.risk.toExponential(3),
      "multipliers' risk": own[0].risk.toExponential(2),
      'theirs with FAP': own[1].risk.toExponential(2),
      catastrophic: `${percent(plain.catastrophic)} -> ${percent(pruned.catastrophic)}`,
    });
  }
}
console.table(rows);
