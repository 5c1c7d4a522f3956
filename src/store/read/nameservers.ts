// Reads sets of nameservers, and their hosts.
import { memoize } from '../../shared/memoize.js';
import { stateSql } from '../format/state.js';
import type { LogPart } from './changes.js';
import type { Reader } from './reader.js';

const HOSTS_A_PAGE = 50_000;

/** A function from a name's state to its nameservers. */
export function hostsFinder(reader: Reader): (state: number) => string[] {
  const statement = reader.prepare('SELECT host FROM zl_set_hosts WHERE set_id = ? ORDER BY host').pluck();
  const hostsOf = memoize((state: number) => statement.all(state) as string[]);
  return (state) => [...hostsOf(state)];
}

/** No set that readers can meet has a greater id. */
export function lastSetId(reader: Reader): number {
  return reader.value('SELECT last FROM zl_indexed_sets');
}

/** Each host, with the ids of the sets that have it. */
export function* everyHost(reader: Reader): Generator<[host: string, sets: number[]]> {
  const hosts = reader.prepare('SELECT host, json_group_array(set_id) FROM zl_host_sets GROUP BY host').raw();
  for (const [host, sets] of reader.iterate<[string, string]>(hosts)) yield [host, JSON.parse(sets)];
}

/** Every host that a set has, a page at a time. No domain need have that set any more. */
export function* hostPages(reader: Reader): Generator<string[]> {
  const sql = `SELECT group_concat(host, '\n') FROM (
    SELECT DISTINCT host FROM zl_host_sets WHERE host > ? ORDER BY host LIMIT ${HOSTS_A_PAGE})`;
  const next = (after: string): string[] | undefined => reader.value<string | null>(sql, after)?.split('\n');
  for (let hosts = next(''); hosts; hosts = next(hosts[hosts.length - 1])) yield hosts;
}

/** The ids of the sets that have one of exactly these hosts. */
export function setsOfHosts(reader: Reader, hosts: string[]): number[] {
  const sql = 'SELECT DISTINCT set_id FROM json_each(?) j CROSS JOIN zl_host_sets ON host = j.value';
  return reader.column(sql, JSON.stringify(hosts));
}

/** How many names a load took from each state to each other, where one of the two has nameservers. */
export function countSteps(reader: Reader, { load, zone }: LogPart): [prior: number, state: number, names: number][] {
  const sql = `SELECT prior, state, count(*) FROM zl_changes c
    WHERE load_id = ? AND zone_id = ? AND ${stateSql.isChange('c')} AND ${stateSql.hasHosts('max(prior, state)')} GROUP BY 1, 2`;
  return reader.tuples(sql, load, zone.id);
}
