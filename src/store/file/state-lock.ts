import { dirname } from 'node:path';
import { codeOf, ZoneloadError } from '../../shared/errors.js';
import { lockForLoading } from './lock.js';

/**
 * Takes a lock that dies with the process, on a side file of `path`, and returns its release.
 * If another process has it, this throws the code `locked` with the message `whenTaken`.
 */
export function lockState(path: string, whenTaken: string): () => void {
  try {
    return lockForLoading(path);
  } catch (error) {
    if (codeOf(error) === 'locked') throw new ZoneloadError('locked', whenTaken);
    throw new ZoneloadError(
      'storage',
      `cannot write in ${dirname(path)}. Check that it exists, and who may write there`,
    );
  }
}
