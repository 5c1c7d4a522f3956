// Brings the file that the service offers for one zone into the folder, unless it is there.
import type { Reply } from '../download/exchange.js';
import type { Part, Version } from '../download/part.js';
import { type RetryOptions, retrying, Transient, Unavailable } from '../download/retry.js';
import { Transfer } from '../download/transfer.js';
import { codeOf } from '../shared/errors.js';
import { formatNumber } from '../shared/text.js';
import type { CzdsClient } from './client.js';
import type { Intake } from './intake.js';
import type { Entry } from './ledger.js';
import { versionOf } from './replies.js';

export class Download {
  readonly transfer: Transfer;
  /** The file on offer, if the folder has it already. */
  private found: Entry | undefined;
  /** A HEAD can save the download, unless the folder is new. */
  private needsHead: boolean;
  private headFailed = false;

  constructor(
    private readonly client: CzdsClient,
    private readonly intake: Intake,
    readonly zone: string,
    private readonly link: URL,
  ) {
    const { archive } = intake;
    const source = {
      get: (headers?: Record<string, string>) => client.call(link, { headers }),
      versionOf: (reply: Reply) => this.ifNeeded(versionOf(reply, link)),
    };
    const left = archive.leftovers.find((part) => part.name === zone && part.isResumable);
    this.transfer = new Transfer(source, archive.hidden, zone, left);
    this.needsHead = !archive.wasEmpty || archive.ledger.recall(`bad ${zone}`) !== undefined;
  }

  /** After a failure it may be run again. What has come so far is kept, also for a later run, unless the disk is full. */
  async run(retry: RetryOptions): Promise<Entry> {
    try {
      return await retrying(() => this.attempt(), retry);
    } catch (cause) {
      const error = this.intake.archive.explain(cause);
      if (codeOf(error) === 'storage' || !this.transfer.part?.isResumable) this.transfer.drop();
      throw error;
    }
  }

  private async attempt(): Promise<Entry> {
    const offered = this.needsHead ? await this.askFirst() : undefined;
    const part = offered && !this.ifNeeded(offered) ? this.transfer.drop() : await this.transfer.attempt();
    if (!part) return this.found as Entry;
    try {
      if (part.version.size === undefined) await this.checkLength(part);
      return await this.intake.accept(part);
    } catch (error) {
      if (codeOf(error) !== 'aborted') part.remove();
      throw error;
    }
  }

  /** If it is only HEAD that fails, a GET still gets the day. */
  private async askFirst(): Promise<Version | undefined> {
    try {
      const offered = await head(this.client, this.link);
      this.needsHead = false;
      return offered;
    } catch (error) {
      if (this.headFailed && error instanceof Transient) return undefined;
      this.headFailed = true;
      throw error;
    }
  }

  private ifNeeded(version: Version): Version | undefined {
    this.found = this.intake.archive.find(this.zone, version);
    if (this.found) return undefined;
    this.intake.refuseKnownBad(this.zone, version);
    return version;
  }

  /** Without a length, a cut between two members of the gzip data would look like its end. */
  private async checkLength({ version, bytes }: Part): Promise<void> {
    const { modified, size = bytes } = (await head(this.client, this.link)) ?? {};
    if (modified === version.modified && size !== bytes)
      throw new Transient(`the download has ${formatNumber(bytes)} bytes, not ${formatNumber(size)}`);
  }
}

/** Undefined if the reply does not tell, in which case a GET will. */
export async function head(client: CzdsClient, link: URL): Promise<Version | undefined> {
  const reply = await client.call(link, { method: 'HEAD' });
  await reply.read(() => {});
  try {
    const { modified, size } = versionOf(reply, link);
    return { modified, size: size || undefined };
  } catch (error) {
    if (error instanceof Unavailable) throw error;
    return undefined;
  }
}
