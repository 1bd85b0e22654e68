import type { Command } from 'commander';
import { printable } from '../../base/errors.js';
import { REPORT } from '../options/results.js';
import type { Report, ReportOptions } from '../../commands/report/report.js';
import type { OutputFlags } from './common-flags.js';
import { addFlags, optionsOf } from './flags.js';
import { print } from './output.js';
import { printWarning } from './terminal.js';

const EXAMPLE = `
Example:
  faultmeter run array8 dadda8 --trace random:8 --harden none,residue --out results
  faultmeter report results --fit 0.5 --tolerance 255`;

export function addReportCommand(program: Command): void {
  const command = program
    .command('report')
    .summary('the verdict, an HTML report and the FMECA worksheet')
    .description('write report.html into a result folder, and after run or impact also the FMECA worksheet')
    .argument('<dir>', 'the --out of run, impact, transient, inject or resilience');
  addFlags(command, REPORT, 'the verdict, the rankings and the FMECA')
    .addHelpText('after', EXAMPLE)
    .action(reportCommand);
}

async function reportCommand(folder: string, flags: OutputFlags): Promise<void> {
  const { report } = await import('../../commands/report/report.js');
  const result = await report(folder, optionsOf<ReportOptions>(REPORT, flags));
  result.warnings.map(printable).forEach(printWarning);
  await print(flags, result, () => formatVerdict(result));
}

function formatVerdict({ verdict, files: { xlsx, csv, html } }: Report): string {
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
