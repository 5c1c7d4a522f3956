// What a repair will do, or has done.

/** With none of these, the last finished load is taken back. Given together, they must all hold. */
export interface UndoChoice {
  /** The last load of this zone. A list that filled several zones is taken back in all of them. */
  zone?: string;
  /** The load with this id. */
  load?: number;
  /** Every load dated this day, as YYYY-MM-DD. */
  date?: string;
  /** Every load dated later than this day. */
  after?: string;
}

export interface RepairReport {
  db: string;
  /** False after `dryRun`, if `confirm` declined, or if there was nothing to do. */
  done: boolean;
  /** What cannot be restored, and anything else to know before agreeing. */
  warnings: string[];
}

/** A report, before it is known whether the repair is carried out. */
export type Plan<Report extends RepairReport> = Omit<Report, 'db' | 'done'>;

export interface UndoReport extends RepairReport {
  /** The latest first. */
  loads: { id: number; source: string; date: string; zones: UndoneZone[] }[];
}

export interface UndoneZone {
  zone: string;
  /** What the load did, and is taken back. */
  added: number;
  dropped: number;
  moved: number;
  /** The zone as it was before the load. Null if that was its first, so that the zone goes. */
  restored: { date: string; domains: number; serial: number | null } | null;
}

export interface RemoveReport extends RepairReport {
  zone: string;
  domains: number;
  loads: number;
  changes: number;
}

export interface PruneReport extends RepairReport {
  /** The first day that stays. */
  before: string;
  /** How many zones have older loads, and how many loads and changes those are. */
  zones: number;
  loads: number;
  changes: number;
}
