// Tells what usually lies beside downloads from the downloads themselves. A name alone proves nothing, since `md`,
// `sh` and `download` are zones too, so the start of the content has the last word.
import { basename } from 'node:path';
import { most } from '../list/sample.js';
import type { PassedOverFile } from '../shared/report.js';
import { looksLikeZone } from '../zone/shape.js';
import type { Found } from './input.js';
import { unpackedStart } from './sniff.js';

type Reason = PassedOverFile['reason'];

const UNFINISHED = /\.(part|partial|filepart|crdownload|opdownload|download|incomplete|tmp|temp|aria2)(\.\d+|-\w+)?$/i;
const PAPER = '(\\.(txt|md|rst|html?|pdf|json|csv|tsv|xml|ya?ml))?$';
/** Names that no list of domains has. */
const CERTAIN: [Reason, RegExp][] = [
  [
    'checksum',
    new RegExp(`\\.(md5|sha\\d*|b2|ck)(sums?)?$|^(md5|sha\\d*|b2|check)sums?(\\.(md5|sha\\d*))?${PAPER}`, 'i'),
  ],
  ['signature', /\.(sig|sign|asc|minisig|p7s)$/i],
  ['manifest', new RegExp(`^manifest${PAPER}|\\.(manifest|etag|headers)$`, 'i')],
  ['notes', new RegExp(`^(read_?me|licen[cs]e|copying|notice|changelog|terms)${PAPER}|^(thumbs.db|desktop.ini)$`, 'i')],
  ['log', /^(wget-log(\.\d+)?|nohup\.out)$/i],
];
/** Names that a list might have. */
const LIKELY: [Reason, RegExp][] = [
  ['checksum', /(^|[._-])(checksums?|(md5|sha\d+)(sums?)?)[._-]/i],
  ['log', /(^|[._-])logs?(\.txt|[._-][\d-]+)?(\.gz)?$/i],
  ['manifest', /(^|[._-])manifest([._-]|$)|\.(json|meta|lock|pid)$|^index\.html?/i],
  ['notes', /^readme[._-]|\.(md|rst|pdf|sh|py)$/i],
];
const FILE_ENDING = /\.(txt|gz|zip|csv|tar|tgz|xz|zst|bz2|json)$/i;
const LIST_LINE = /^((0\.0\.0\.0|127\.0\.0\.1)\s+)?[\w*-]+(\.[\w-]+)+\.?$/;
const CHECKSUM_LINE = /^\\?[\da-f]{32,128}( [ *]|$)|^(MD5|SHA[\d-]+) ?\(.*\) ?= /i;

/** Why the file is no input, if it is none. `neighbours` are the names of the files beside it. */
export async function besideDownloads({ input, start }: Found, neighbours: Set<string>): Promise<Reason | undefined> {
  const name = basename(input.member ?? input.name);
  // aria2 writes under the final name, and keeps a control file beside it until it is done.
  if (neighbours.has(`${name}.aria2`)) return 'unfinished download';
  const unfinished = UNFINISHED.exec(name);
  const [certain, likely] = [CERTAIN, LIKELY].map((names) => names.find(([, form]) => form.test(name))?.[0]);
  if (!unfinished && !certain && !likely && /\.(gz|zone)$/i.test(name)) return undefined;
  // Without its zeros and its mark, ASCII in UTF-16 reads as it does in UTF-8.
  const text = unpackedStart(await start())
    .toString('latin1')
    .replace(/\0|^[\xef\xbb\xbf\xfe\xff]+/g, '');
  const lines = text
    .split(/[\r\n]+/, 100)
    .map((line) => line.trim())
    .filter((line) => /^[^#]/.test(line));
  if (unfinished) {
    if (isAboutDownload(unfinished[1], lines)) return undefined;
    return neighbours.has(name.slice(0, unfinished.index)) ? 'leftover' : 'unfinished download';
  }
  const isData = lines.length > 0 && (listsNames(lines) || (/\.json$/i.test(name) && isJsonLines(name, lines)));
  const reason = certain ?? byContent(lines, name, neighbours) ?? (isData ? undefined : likely);
  return reason && !looksLikeZone(text) ? reason : undefined;
}

/** `db.download` may be the zone `download`, and `names.download` a list of its domains. */
function isAboutDownload(ending: string, lines: string[]): boolean {
  const first = lines.find((line) => !/^(;|\$TTL)/i.test(line)) ?? '';
  return ending.toLowerCase() === 'download' && /^(@|(\$ORIGIN\s+)?(\S+\.)?download\.?)(\s|$)/i.test(first);
}

function byContent(lines: string[], name: string, neighbours: Set<string>): Reason | undefined {
  if (/^-----BEGIN [A-Z ]+-----$/.test(lines[0] ?? '')) return 'signature';
  // A word without a dot, or with the ending of a domain, may match a zone's file by chance.
  const isNeighbour = (word: string): boolean =>
    word !== name && neighbours.has(word) && (FILE_ENDING.test(word) || word.endsWith('.zone'));
  const namesFile = (line: string): boolean => line.split(/[\s,;"*/()]+/).some(isNeighbour);
  if (most(lines, namesFile)) return CHECKSUM_LINE.test(lines[0]) ? 'checksum' : 'manifest';
  return most(lines, (line) => CHECKSUM_LINE.test(line) && (FILE_ENDING.test(line) || /\.zone$|^[^.]*$/.test(line)))
    ? 'checksum'
    : undefined;
}

function listsNames(lines: string[]): boolean {
  return most(lines, (line) => LIST_LINE.test(line) && !FILE_ENDING.test(line));
}

function isJsonLines(name: string, lines: string[]): boolean {
  return !/manifest/i.test(name) && lines.length > 1 && lines.every((line) => line[0] === '{');
}
