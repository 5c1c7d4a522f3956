// What the broker's refusals mean. Several causes share a reply code, so only its text tells them apart.

import { codeOf, messageOf } from '../shared/errors.js';

export const ACCESS_REFUSED = 403;
export const NOT_FOUND = 404;
export const RESOURCE_LOCKED = 405;
export const PRECONDITION_FAILED = 406;
const NOT_ALLOWED = 530;

/** A request that the broker refused, where the caller had expected that it might. */
export class Refused {
  constructor(
    readonly code: number,
    readonly text: string,
  ) {}

  /** The setting in which a queue that exists differs from its declaration. */
  get differingArgument(): string | undefined {
    return /inequivalent arg '(.*?)'/.exec(this.text)?.[1];
  }
}

/** `limit` and `away` may pass. A broker that is starting refuses a `virtual-host` that it knows. */
type Trouble = 'limit' | 'virtual-host' | 'refused' | 'away';

/** Why a connection was lost, or could not be made. */
export function diagnose(cause: unknown, address: string, wasOpen: boolean): [Trouble, message: string] {
  const { code, classId } = cause as { code?: unknown; classId?: number };
  const [broker, text] = [`the broker at ${address}`, replyText(cause)];
  if (isLimit(cause)) return ['limit', `${broker} allows no more ${wasOpen ? 'queues' : 'connections'}: ${text}`];
  if (code === NOT_ALLOWED && !wasOpen) return ['virtual-host', `${broker} has no such virtual host for this user`];
  // A late acknowledgement is a failed precondition too, but no method's.
  if (/\(ACCESS-REFUSED\)/.test(messageOf(cause)) || (code === PRECONDITION_FAILED && classId))
    return ['refused', `${broker} refused ${wasOpen ? `a request: ${text}` : 'the user name or password'}`];
  return ['away', `${wasOpen ? 'lost' : 'cannot reach'} ${broker}: ${text}`];
}

export function isLimit(cause: unknown): boolean {
  return /(queue|connection) limit .*is reached/.test(replyText(cause));
}

/** The broker's own words, if it gave any. */
export function replyText(cause: unknown): string {
  const message = messageOf(cause) || codeOf(cause);
  return /with message "(.*)"$/s.exec(message)?.[1] ?? message;
}
