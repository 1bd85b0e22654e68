import type { Tree } from 'yosys-slang';

export const DIAGNOSTICS_FILE = 'diagnostics.json';

interface Diagnostic {
  readonly severity: 'note' | 'warning' | 'error' | 'fatal error';
  readonly message: string;
  /** As `file:line:column`. */
  readonly location?: string;
  readonly optionName?: string;
}

const LABELS = { note: 'Note', warning: 'Warning', error: 'ERROR', 'fatal error': 'ERROR' };
/** Of the warnings that have a name, those that tell of a mistake, and not of style. */
const TELLING = /^(index-oob|range-oob|port-width-|unconnected-(in|out)put-port)/;

/** What slang had to say, as lines of Yosys's log. */
export function diagnosticsIn(files: Tree | undefined): string {
  const json = files?.[DIAGNOSTICS_FILE] as string | Uint8Array | undefined;
  if (!json?.length) return '';
  return (JSON.parse(Buffer.from(json).toString()) as Diagnostic[])
    .filter(({ severity, optionName }) => severity !== 'warning' || !optionName || TELLING.test(optionName))
    .map(({ severity, message, location }) => {
      const place = location ? `${location.replace(/:\d+$/, '')}: ` : '';
      const kind = message.startsWith('expected ') ? 'syntax error, ' : '';
      return `${place}${LABELS[severity]}: ${kind}${message.replaceAll('\n', ' ')}\n`;
    })
    .join('');
}
