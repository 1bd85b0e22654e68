import { expect, test } from 'vitest';
import { parseYaml } from '../../../src/base/io/yaml.js';

test('YAML that was pasted from a page keeps the non-breaking spaces within its names', () => {
  const text =
    '```yaml\nsources:\n\u00a0\u00a0-\u00a0my\u00a0mul.v\ntie:\u00a0{\u00a0en:\u00a01\u00a0}\n```\n';
  expect(parseYaml(text, 'f', 'a file').content).toEqual({ sources: ['my\u00a0mul.v'], tie: { en: 1n } });
});
