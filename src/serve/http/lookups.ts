// Lookups only seek, so they run on the server's own thread, and never wait for a process.
import { lookup } from '../../query/lookup.js';
import { NameFinder } from '../../query/name-finder.js';
import type { Lookup } from '../../query/types.js';
import { whenUnlocked } from '../../shared/waiting.js';
import { BRIEFLY, type Lease } from '../../store/read/lease.js';
import type { Reader } from '../../store/read/reader.js';

export class Lookups {
  /** The names asked in this turn of the event loop. They share one transaction and one statement. */
  private batch: { names: string[]; results: Promise<Lookup[]> } | undefined;
  /** A finder knows the zones, which take long to read if there are a thousand. */
  private known: { reader: Reader; version: unknown; finder: NameFinder } | undefined;

  constructor(private readonly lease: Lease) {}

  async find(name: string): Promise<Lookup> {
    if (!this.batch) {
      const names: string[] = [];
      const results = new Promise(setImmediate).then(() => {
        this.batch = undefined;
        return this.findAll(names, undefined);
      });
      this.batch = { names, results };
    }
    const index = this.batch.names.push(name) - 1;
    return (await this.batch.results)[index];
  }

  findAll(names: string[], zone: string | undefined): Promise<Lookup[]> {
    const read = (reader: Reader): Lookup[] =>
      Array.from(zone === undefined ? this.finderOf(reader).lookUp(names) : lookup(reader, { names, zone }));
    return whenUnlocked(() => this.lease.read(read), BRIEFLY);
  }

  private finderOf(reader: Reader): NameFinder {
    const version = reader.prepare('PRAGMA data_version').pluck().get();
    if (this.known?.reader !== reader || this.known.version !== version)
      this.known = { reader, version, finder: new NameFinder(reader, reader.zones(undefined)) };
    return this.known.finder;
  }
}
