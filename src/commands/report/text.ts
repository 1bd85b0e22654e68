import { printable } from '../../base/errors.js';
import type { Report } from './report.js';

export function formatVerdict({ verdict, files: { xlsx, csv, html } }: Report): string {
  return [
    ...verdict.map(
      ({ question, text }) => `${question}\n${text.split('\n').map(printable).map(indented).join('\n\n')}\n`,
    ),
    ...(xlsx ? [printable(`The FMECA is in ${xlsx} and ${csv}.`)] : []),
    `Open the report: ${printable(html)}`,
  ].join('\n');
}

function indented(paragraph: string): string {
  return paragraph.replace(/(.{1,98}|\S+)(?: +|$)/g, '  $1\n').trimEnd();
}
