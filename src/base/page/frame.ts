// The frame of every report's page.
import { createHash } from 'node:crypto';
import { SCRIPT, STYLE } from './assets.js';
import { type Content, definitions, Markup, markup } from './markup.js';

/** A part of the verdict, which opens the page and which the command prints. */
export interface Answer {
  readonly question: string;
  /** A line for each paragraph. */
  readonly text: string;
}

export type Sentence = string | false | null | undefined;

/** As a sentence, it ends a paragraph. */
export const BREAK = '\n';

/** A question without any sentence is left out. */
export function answersOf(questions: readonly (readonly [string, readonly Sentence[]])[]): Answer[] {
  return questions
    .map(([question, sentences]) => ({
      question,
      text: sentences
        .filter(Boolean)
        .join(' ')
        .replace(/( ?\n ?)+/g, BREAK)
        .trim(),
    }))
    .filter(({ text }) => text !== '');
}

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

/** The browser itself then refuses any request, and any script but ours. */
const POLICY = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;

export function framed({ heading, subject, scope, verdict, sections: all }: Page): string {
  const sections = all.filter(([, , body]) => body);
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
<section id="verdict">${definitions(verdict.map(({ question, text }) => [question, text.split(BREAK).map((paragraph) => markup`<p>${paragraph}</p>`)]))}</section>
<nav>${sections.map(([id, title]) => markup`<a href="#${id}">${title}</a>`)}<button id="unfold">Unfold all, to search or print</button></nav>
${sections.map(([id, title, body]) => markup`<section id="${id}"><h2>${title}</h2>${body}</section>\n`)}
</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.html;
}
