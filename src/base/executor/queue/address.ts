// A URL may hold a password, so no message ever repeats one.
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { InputError, printable } from '../../errors.js';

export interface Server {
  /** For messages. */
  readonly name: string;
  readonly options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'>;
}

const PASSWORD = 'FAULTMETER_REDIS_PASSWORD';

export function parseAddress(text: string): Server {
  try {
    const url = new URL(text);
    const db = /^\/?(\d*)$/.exec(url.pathname)?.[1];
    if (/^rediss?:$/.test(url.protocol) && url.hostname && db !== undefined && !url.search && !url.hash) {
      const [host, port] = [url.hostname.replace(/^\[|\]$/g, ''), Number(url.port || 6379)];
      const [username, password] = [url.username, url.password].map(decodeURIComponent);
      const tls = url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined;
      return {
        name: `${url.protocol}//${url.hostname}:${port}${db && `/${db}`}`,
        options: { host, port, db: Number(db), username, password: password || process.env[PASSWORD], tls },
      };
    }
  } catch {
    // Its message would show the URL.
  }
  throw new InputError(
    `--queue takes redis://[USER:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS. Percent-encode signs in the password, or put it in ${PASSWORD}.`,
  );
}

const PROBLEMS: readonly (readonly [RegExp, string])[] = [
  [/NOAUTH/, `it asks for a password. Put it in ${PASSWORD}`],
  [/WRONGPASS/, 'it refuses the user name or the password'],
  [/ECONNREFUSED/, 'nothing listens there. Check the address, and that the server runs'],
  [/ENOTFOUND|EAI_AGAIN/, 'there is no such host'],
  [/ALTNAME/, 'its certificate is for another host name'],
  [/SELF_SIGNED|UNABLE_TO_/, 'its certificate is not trusted. Put the file of its CA in NODE_EXTRA_CA_CERTS'],
  [/WRONG_VERSION/, 'it does not speak TLS. Write redis://'],
  [/\bOOM\b/, 'it is out of memory. Raise its maxmemory'],
];

/** A new error, since those of the client carry the command that failed, and that can be AUTH. */
export function redisError({ name, options: { password } }: Server, error: unknown, advice = ''): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  // A server that does not know a command repeats its arguments, or the start of them.
  const cut = message.replace(/,? with args beginning.*|\.$/s, '');
  const problem =
    PROBLEMS.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ??
    `${printable(password ? cut.replaceAll(password, '***') : cut)}${advice}`;
  return new InputError(`Cannot use Redis at ${name}: ${problem}.`);
}
