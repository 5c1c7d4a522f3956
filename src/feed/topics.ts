// A change's topic, AMQP's patterns for topics, and the filter that chooses changes by those.
import { compilePattern, matches, type Pattern } from '../query/pattern.js';
import { ZoneloadError } from '../shared/errors.js';
import { ROOT, tryName } from '../zone/name.js';
import type { FeedMessage } from './types.js';

/** The most that an AMQP routing key holds. */
const MAX_PATTERN = 255;
const FIRST_LABELS = ['added', 'dropped', 'moved', '*', '#'];

export function topicOf(change: string, zone: string): string {
  return zone === ROOT ? change : `${change}.${zone}`;
}

/** A pattern as a person gives it, with its labels in their stored form. Throws if it could never match. */
export function readPattern(text: string): string {
  const refuse = (why: string): never => {
    throw new ZoneloadError('usage', `"${text.slice(0, 80)}" is not a topic: ${why}. Try added.com, dropped.# or #`);
  };
  if (text.length > MAX_PATTERN) refuse(`it is longer than ${MAX_PATTERN} bytes`);
  const labels = text.split('.').map((label) => {
    if (label === '*' || label === '#' || label.includes('\\')) return label;
    if (/[*#]/.test(label)) refuse('* and # stand for whole labels');
    return tryName(label) || refuse(label ? 'it has a label that no zone has' : 'it has an empty label');
  });
  if (!FIRST_LABELS.includes(labels[0])) refuse('it must start with added, dropped, moved, * or #');
  const pattern = labels.join('.');
  return Buffer.byteLength(pattern) > MAX_PATTERN ? refuse(`it is longer than ${MAX_PATTERN} bytes`) : pattern;
}

/** Only the last `#` is ever gone back to, so no pattern can take long. */
export function topicMatches(pattern: string, topic: string): boolean {
  const wanted = pattern.split('.');
  const labels = topic.split('.');
  let at = 0;
  let retry: { at: number; label: number } | undefined;
  for (let label = 0; label < labels.length; ) {
    if (wanted[at] === '#') retry = { at: ++at, label };
    else if (wanted[at] === '*' || wanted[at] === labels[label]) [at, label] = [at + 1, label + 1];
    else if (retry) [at, label] = [retry.at, ++retry.label];
    else return false;
  }
  return wanted.slice(at).every((label) => label === '#');
}

/** Chooses changes by topic and by name. Every filter takes the messages about whole loads. */
export class Filter {
  /** Texts of which each name taken holds at least one, or undefined if there are none such. */
  readonly literals: string[] | undefined;
  /** How many keywords have no such text. */
  readonly bareGlobs: number;
  private readonly patterns: Pattern[];
  /** Changes come in long runs of one zone, which has three topics. */
  private readonly verdicts = new Map<string, boolean>();

  /** The topics must come from `readPattern`. With no keywords, every name is taken. */
  constructor(
    readonly topics: readonly string[],
    readonly keywords: readonly string[],
  ) {
    this.patterns = keywords.map((keyword) => compilePattern(keyword, false));
    const texts = this.patterns.map(({ prefix, keyword }) => (keyword.length > prefix.length ? keyword : prefix));
    this.bareGlobs = texts.filter((text) => text === '').length;
    this.literals = texts.length === 0 || texts.includes('') ? undefined : texts;
  }

  takes(message: FeedMessage): boolean {
    if (message.type !== 'change') return true;
    if (!this.takesTopic(message.topic)) return false;
    return this.patterns.length === 0 || this.patterns.some((pattern) => matches(pattern, message.domain));
  }

  private takesTopic(topic: string): boolean {
    let verdict = this.verdicts.get(topic);
    if (verdict === undefined) {
      if (this.verdicts.size === 6) this.verdicts.clear();
      verdict = this.topics.some((pattern) => topicMatches(pattern, topic));
      this.verdicts.set(topic, verdict);
    }
    return verdict;
  }
}
