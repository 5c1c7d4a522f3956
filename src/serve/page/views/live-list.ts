import type { ChangeMessage, FeedMessage } from '../../../feed/types.js';
import { rowsTable, withoutOtherHosts } from '../columns.js';
import { h, show } from '../dom.js';
import { count, empty, plural, tools } from '../parts.js';

const SHOWN = 200;
const DRAW_MS = 200;

/** The newest changes. However fast they come, it is drawn a few times a second. */
export class LiveList {
  private readonly summary = h('span');
  private readonly pause = h('button', { type: 'button', class: 'quiet' }, 'Pause');
  readonly tools = tools(this.summary, this.pause);
  readonly body = h('div');
  private rows: ChangeMessage[] = [];
  private received = 0;
  private lastEvent = '';
  private isPaused = false;
  private drawing: number | undefined;

  constructor() {
    this.pause.onclick = () => {
      this.isPaused = !this.isPaused;
      show(this.pause, this.isPaused ? 'Resume' : 'Pause');
      this.draw();
    };
  }

  clear(): void {
    [this.rows, this.received, this.lastEvent] = [[], 0, ''];
    this.draw(true);
  }

  add(message: FeedMessage): void {
    if (message.type === 'change') {
      this.received++;
      if (this.rows.push(message) > 2 * SHOWN) this.rows.splice(0, SHOWN);
    } else {
      const { type, load_id, zones, date } = message;
      const which = `Load ${load_id} of ${zones.length === 1 ? zones[0] : plural(zones.length, 'zone')}, for ${date},`;
      this.lastEvent = `${which} ${type === 'load' ? 'has finished' : 'was undone, and its changes no longer hold'}.`;
      if (type === 'undone') this.rows = this.rows.filter((row) => row.load_id !== load_id);
    }
    this.drawing ??= setTimeout(() => this.draw(), DRAW_MS);
  }

  private draw(evenIfPaused = false): void {
    this.drawing = undefined;
    const cut = this.received > SHOWN ? `, of which the last ${count(SHOWN)} are shown` : '';
    show(this.summary, `${plural(this.received, 'change')} received${cut}. ${this.lastEvent}`);
    if (this.isPaused && !evenIfPaused) return;
    const rows = this.rows.slice(-SHOWN).reverse();
    const waiting = 'No changes yet. Those that match appear here as soon as a load has finished.';
    show(this.body, rows.length > 0 ? rowsTable(rows.map(withoutOtherHosts)) : empty(waiting));
  }
}
