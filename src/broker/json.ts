import { orUndefined } from '../shared/errors.js';

export const jsonBytes = (value: object): Buffer => Buffer.from(JSON.stringify(value));

/** Undefined for anything but the JSON of an object. */
export function parseObject(content: Buffer): Record<string, unknown> | undefined {
  const value: unknown = orUndefined(() => JSON.parse(content.toString()));
  return isObject(value) ? value : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
