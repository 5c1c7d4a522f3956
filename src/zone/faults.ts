/** The longest record, with all its lines. */
export const MAX_RECORD_BYTES = 1 << 20;
/** The most records that a file's `$GENERATE` lines may make between them. */
export const MAX_GENERATED = 1 << 20;
export const TOO_MANY_GENERATED = '$GENERATE would pass the limit of 1,048,576 records for one file';
/** The most bad lines of a load that are kept. */
export const MAX_REJECTS = 10_000;

/** A line that is skipped and counted. Not an Error, since a stack trace for each would be slow. */
export class BadLine {
  constructor(readonly reason: string) {}
}

/** A line after which the input cannot be trusted, so the load fails. */
export class BadInput {
  constructor(readonly reason: string) {}
}

/** A relative name where no origin is known. */
export class NoOrigin extends BadInput {
  constructor(name: string) {
    super(`${quote(name)} is a relative name and the file gives no origin. Name the zone with --origin`);
  }
}

/** Undefined if what is read is bad. Where a sample meets that, the parser reports it later, with the line's number. */
export function tryReading<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadLine || error instanceof BadInput) return undefined;
    throw error;
  }
}

/** Bytes held one to a character, as the start of readable text. Bytes that are not UTF-8 become `\xNN`. */
export function excerpt(bytes: string, limit: number): string {
  const start = bytes.slice(0, limit);
  const decoded = Buffer.from(start, 'latin1').toString();
  const odd = decoded.includes('\ufffd');
  const text = odd ? start.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`) : decoded;
  return bytes.length > limit ? `${text}…` : text;
}

export function quote(bytes: string): string {
  return `"${excerpt(bytes, 80)}"`;
}
