import { basename, dirname } from 'node:path';
import { ZoneloadError } from '../shared/errors.js';
import { moveIntoPlace } from '../shared/safe-write.js';
import type { HttpOptions, Reply } from './exchange.js';
import { contentLength, httpTime } from './headers.js';
import { Http, type HttpRequest } from './http.js';
import { Part, type Version } from './part.js';
import { isBusy, type RetryOptions, retrying, Unavailable } from './retry.js';
import { Transfer } from './transfer.js';

type UrlOptions = HttpOptions & RetryOptions & Pick<HttpRequest, 'allow'>;

/** The file gets its name only when it is whole. Until then it is a part beside it, which a later call goes on with. */
export async function downloadUrl(url: URL, path: string, options: UrlOptions): Promise<void> {
  const [folder, name] = [dirname(path), basename(path)];
  const http = new Http(options);
  const get = (headers?: Record<string, string>): Promise<Reply> => http.send(url, { headers, allow: options.allow });
  const left = Part.allIn(folder).find((part) => part.name === name);
  const transfer = new Transfer({ get, versionOf }, folder, name, left);
  const part = (await retrying(() => transfer.attempt(), options).finally(() => http.close())) as Part;
  await part.seal();
  moveIntoPlace(part.path, path);
}

function versionOf({ status, headers }: Reply): Version {
  const failure = `the download failed with status ${status}`;
  if (isBusy(status)) throw new Unavailable(failure);
  if (status !== 200) throw new ZoneloadError('input', failure);
  return { modified: Math.max(0, httpTime(headers['last-modified']) ?? 0), size: contentLength(headers) };
}
