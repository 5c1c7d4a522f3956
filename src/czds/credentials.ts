// Finds the account's name and password, and the zones that its file names. No message quotes the file.
import { readFileSync } from 'node:fs';
import { orFail, orUndefined } from '../shared/errors.js';
import { wrongUsage } from '../shared/options.js';
import type { CzdsCredentials } from './types.js';

type Fields = Record<string, unknown>;

/** From the object or the file that is given, else from the environment. `tlds` is from ICANN's `config.json`, unchecked. */
export function findAccount(given: CzdsCredentials | string | undefined): {
  credentials: CzdsCredentials;
  tlds: unknown;
} {
  const fields: Fields = typeof given === 'string' ? readFields(given) : { ...(given ?? process.env) };
  const [username, password] = ['username', 'password'].map(
    (key) => fields[`CZDS_${key.toUpperCase()}`] ?? (given && (fields[key] ?? fields[`icann.account.${key}`])),
  );
  if (username && password && typeof username === 'string' && typeof password === 'string')
    return { credentials: { username, password }, tlds: typeof given === 'string' ? fields.tlds : undefined };
  wrongUsage(
    typeof given === 'string'
      ? `${given} needs the lines CZDS_USERNAME=… and CZDS_PASSWORD=…, or JSON with "username" and "password"`
      : 'set CZDS_USERNAME and CZDS_PASSWORD, or give --credentials a file that has them',
  );
}

function readFields(path: string): Fields {
  const text = orFail('usage', 'cannot read the file given to --credentials', () => readFileSync(path, 'utf8')).trim();
  if (text.startsWith('{')) return orUndefined(() => JSON.parse(text)) ?? {};
  const lines = text.matchAll(/^[ \t]*(?:export )?([\w.]+)[ \t]*=(.*)$/gm);
  return Object.fromEntries([...lines].map(([, key, value]) => [key, value.trim().replace(/^(["'])(.*)\1$/, '$2')]));
}
