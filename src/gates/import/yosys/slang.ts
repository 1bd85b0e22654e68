// A newer Yosys, which has the slang front end. It is WebAssembly too, and sees only the files that it is given.
import type * as Yowasp from 'yosys-slang';
import { withOlderExceptions } from './exceptions.js';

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

let loaded: Promise<typeof Yowasp> | undefined;

export function loadSlang(): Promise<typeof Yowasp> {
  return (loaded ??= load());
}

async function load(): Promise<typeof Yowasp> {
  const yowasp = await import('yosys-slang');
  // The package has no other way to be handed its code.
  const { compileStreaming } = WebAssembly;
  WebAssembly.compileStreaming = async (response) => {
    const wasm = new Uint8Array(await (await response).arrayBuffer());
    return WebAssembly.compile(wasm).catch(() => WebAssembly.compile(withOlderExceptions(wasm)));
  };
  try {
    await yowasp.runYosys(undefined, {}, { fetchProgress: () => undefined });
  } finally {
    WebAssembly.compileStreaming = compileStreaming;
  }
  return yowasp;
}

/** What slang had to say, as lines of Yosys's log. */
export function diagnosticsIn(files: Yowasp.Tree | undefined): string {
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
