import type { Change, Day } from '../query/types.js';

export interface ChangeMessage extends Pick<Change, 'date' | 'zone' | 'domain' | 'change' | 'load_id'> {
  type: 'change';
  /** `<change>.<zone>`, or the change alone for the root zone. */
  topic: string;
  /** Opaque. Give it as `after` to go on from the next message. */
  cursor: string;
  /** After the change, where they are stored. */
  nameservers?: string[];
  /** Before the change, where they are stored. */
  old_nameservers?: string[];
}

/** Follows a load's last change. A zone's first load has no changes, only this. */
export interface LoadMessage extends Omit<UndoneMessage, 'type'>, Pick<Day, 'added' | 'dropped' | 'moved'> {
  type: 'load';
}

/** A load was taken back, and its changes no longer hold. A reader that was behind may never have been given them. */
export interface UndoneMessage {
  type: 'undone';
  load_id: number;
  zones: string[];
  date: string;
  cursor: string;
}

export type FeedMessage = ChangeMessage | LoadMessage | UndoneMessage;

/** Where a feed starts. With neither, it starts with the next load. */
export interface FeedStart {
  /** A message's cursor. */
  after?: string;
  /** Loads dated on or after this day (YYYY-MM-DD, or `latest` for the newest load's), and then all that follow. */
  since?: string;
}

export interface FollowOptions extends FeedStart {
  /** Patterns as in AMQP: `*` is one label and `#` any number. Default all. They choose among changes only. */
  topics?: string | readonly string[];
  /** Only changes to names that hold any of these texts, or match them as globs. */
  keyword?: string | readonly string[];
  /** With false, the iterator ends when it has caught up. Default true. */
  live?: boolean;
  /** Ends the iterator, without an error. */
  signal?: AbortSignal;
}
