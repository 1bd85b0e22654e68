// The frame of every report's page.
import { createHash } from 'node:crypto';
import { SCRIPT, STYLE } from './assets.js';
import { type Content, definitions, Markup, markup, fold, bullets } from './markup.js';
import { type Answer, BREAK } from './verdict.js';

export const PAGE_FILE = 'report.html';

/** One without a body is left out. */
export type Section = readonly [id: string, title: string, body: Content];

export interface Page {
  readonly heading: string;
  /** Follows the heading in the window's title. */
  readonly subject: string;
  /** A sentence under the heading. */
  readonly scope: string;
  readonly verdict: readonly Answer[];
  readonly sections: readonly Section[];
}

const MOST_WARNINGS = 8;

/** The browser itself then refuses any request, and any script but ours. */
const POLICY = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;

export function framed(page: Page, warnings: readonly string[]): string {
  const { heading, subject, scope, verdict } = page;
  const sections = [warningsSection(warnings), ...page.sections].filter(([, , body]) => body);
  const paragraphs = (text: string): Content => text.split(BREAK).map((line) => markup`<p>${line}</p>`);
  const answers = verdict.map(({ question, text }) => [question, paragraphs(text)] as const);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${heading}: ${subject}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>${heading}</h1>
<p>${scope}</p>
</header>
<main>
<section id="verdict">${definitions(Object.fromEntries(answers))}</section>
<nav>${sections.map(([id, title]) => markup`<a href="#${id}">${title}</a>`)}<button id="unfold">Unfold all, to search or print</button></nav>
${sections.map(([id, title, body]) => markup`<section id="${id}"><h2>${title}</h2>${body}</section>\n`)}
</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.html;
}

function warningsSection(warnings: readonly string[]): Section {
  const [first, rest] = [warnings.slice(0, MOST_WARNINGS), warnings.slice(MOST_WARNINGS)];
  const more = rest.length > 0 && fold(`${rest.length} more`, bullets(rest));
  return [
    'warnings',
    'Warnings',
    first.length > 0 && markup`<div class="note">${bullets(first)}${more}</div>`,
  ];
}
