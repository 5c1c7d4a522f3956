// What can be wrong with gzip data, in the same words whichever inflater finds it.
import { ZoneloadError } from '../../shared/errors.js';

export function truncated(): ZoneloadError {
  return new ZoneloadError('input', 'the gzip data is truncated. Download the file again');
}

export function corrupt(reason: string): ZoneloadError {
  return new ZoneloadError('input', `the gzip data is corrupt (${reason}). Download the file again`);
}

export function followedByJunk(): ZoneloadError {
  return new ZoneloadError('input', 'the gzip data is followed by something else, so it may be corrupt');
}
