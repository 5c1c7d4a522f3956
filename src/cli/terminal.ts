import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { codeOf } from '../shared/errors.js';
import { sleepSync } from '../shared/sleep.js';
import { printable } from '../shared/text.js';

export const stdoutIsTerminal = isatty(1);
export const stderrIsTerminal = isatty(2);

/** How many characters fit on a line of stdout. A pipe or a file has no limit. */
export function terminalWidth(): number {
  const stated = Math.max(0, Math.floor(Number(process.env.COLUMNS)));
  return (stdoutIsTerminal && (process.stdout.columns || stated)) || Number.POSITIVE_INFINITY;
}

/** Whatever was reading the output has gone, as `head` does. */
export class ReaderGone extends Error {}

/** Writes to stdout and waits, so that memory stays flat behind a slow reader. It may throw `ReaderGone`. */
export function print(text: string): void {
  if (stdoutIsTerminal) process.stdout.write(text);
  else writeAll(1, text);
}

/** For output that the work and its exit status must outlast. Returns whether it was all read. */
export function unlessGone(write: () => void): boolean {
  try {
    write();
    return true;
  } catch (error) {
    if (error instanceof ReaderGone) return false;
    throw error;
  }
}

export function printIfRead(text: string): void {
  unlessGone(() => print(text));
}

/** Writes a line to stderr. It must have been made printable. */
export function tell(line: string): void {
  try {
    if (stderrIsTerminal) process.stderr.write(`${line}\n`);
    else writeAll(2, `${line}\n`);
  } catch {
    // Nobody is listening, which is no reason to stop a load.
  }
}

export function warn(message: string): void {
  tell(`zoneload: ${printable(message)}`);
}

/** Waits out a pipe that another process has made non-blocking. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      sleepSync(1);
    }
  }
}

function writeAll(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  try {
    for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(fd, bytes, done));
  } catch (error) {
    // A socket, such as a parent process may give as stdout, is reset if it is closed with data unread.
    throw ['EPIPE', 'ECONNRESET'].includes(codeOf(error)) ? new ReaderGone() : error;
  }
}
