// Reads what a WebSocket client sends.
import { Filter, readPattern } from '../../feed/topics.js';
import type { FeedStart } from '../../feed/types.js';
import { orUndefined } from '../../shared/errors.js';
import { formatNumber } from '../../shared/text.js';
import { Refusal } from '../http/respond.js';
import { LIMITS } from '../limits.js';

const EXAMPLE = '{"command":"SUBSCRIBE","payload":"added.#"}';
const FIELDS = ['command', 'payload', 'keyword', 'after', 'since'];

type ClientCommand =
  | { command: 'SUBSCRIBE'; topics: string[]; keywords: string[]; start: FeedStart }
  | { command: 'UNSUBSCRIBE'; topics: string[] };

/** A null counts as a field left out, since that is what a client with no cursor yet tends to send. */
export function readCommand(text: string): ClientCommand {
  const fields = parse(text);
  const command = typeof fields.command === 'string' ? fields.command.toUpperCase() : '';
  if (command !== 'SUBSCRIBE' && command !== 'UNSUBSCRIBE')
    throw new Refusal('usage', `"command" must be SUBSCRIBE or UNSUBSCRIBE, as in ${EXAMPLE}`);
  // A misspelt "after" would lose changes without a word.
  const unknown = Object.keys(fields).find((name) => !FIELDS.includes(name));
  if (unknown !== undefined)
    throw new Refusal('usage', `"${unknown.slice(0, 40)}" is not a field. There are ${FIELDS.join(', ')}`);
  const patterns = texts(fields, 'payload');
  if (patterns.length === 0) throw new Refusal('usage', `"payload" must name a topic, as in ${EXAMPLE}`);
  const topics = [...new Set(patterns.map(readPattern))];
  if (command === 'UNSUBSCRIBE') return { command, topics };
  const keywords = texts(fields, 'keyword');
  if (keywords.some((keyword) => keyword.length > LIMITS.keywordLength))
    throw new Refusal('limit', `a keyword has at most ${LIMITS.keywordLength} characters`);
  return { command, topics, keywords, start: { after: oneText(fields, 'after'), since: oneText(fields, 'since') } };
}

/** A filter for each topic, unless they would take the connection, with those that it keeps, past a limit. */
export function filtersWithinLimits(kept: Filter[], topics: string[], keywords: string[]): Filter[] {
  const refuse = (most: string): Refusal => new Refusal('limit', `a connection has at most ${most}`);
  if (kept.length + topics.length > LIMITS.subscriptions) throw refuse(`${LIMITS.subscriptions} subscriptions`);
  if (kept.reduce((sum, filter) => sum + filter.keywords.length, topics.length * keywords.length) > LIMITS.keywords)
    throw refuse(`${formatNumber(LIMITS.keywords)} keywords in all`);
  const filters = topics.map((topic) => new Filter([topic], keywords));
  if ([...kept, ...filters].reduce((sum, filter) => sum + filter.bareGlobs, 0) > LIMITS.bareGlobs)
    throw refuse(`${LIMITS.bareGlobs} globs with no plain text in them`);
  return filters;
}

function parse(text: string): Record<string, unknown> {
  const value = orUndefined(() => JSON.parse(text));
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value;
  throw new Refusal('usage', `a message must be a JSON object, such as ${EXAMPLE}`);
}

function texts(fields: Record<string, unknown>, name: string): string[] {
  const values = [fields[name] ?? []].flat();
  if (values.every((value) => typeof value === 'string')) return values;
  throw new Refusal('usage', `"${name}" must be a text or a list of texts`);
}

function oneText(fields: Record<string, unknown>, name: string): string | undefined {
  const value = fields[name] ?? undefined;
  if (value === undefined || typeof value === 'string') return value;
  throw new Refusal('usage', `"${name}" must be a text`);
}
