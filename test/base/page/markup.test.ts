import { expect, test } from 'vitest';
import { markup } from '../../../src/base/page/markup.js';

test('values stay text in markup, at any depth', () => {
  const inner = markup`<i title="${'"x'}">${['<b>', 0, false, null]}</i>`;
  expect(markup`<p>${inner}${'&'}</p>`.html).toBe('<p><i title="&#34;x">&#60;b&#62;0</i>&#38;</p>');
});
