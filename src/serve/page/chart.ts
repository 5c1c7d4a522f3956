// Each day's changes: added and moved rise from the axis, and dropped hangs below it.
import type { Day } from '../../query/types.js';
import { address, type Child, h, show, svg } from './dom.js';
import { count, DAY_MS } from './parts.js';

const HEIGHT = 230;
const [LEFT, RIGHT, TOP, BOTTOM] = [46, 6, 10, 26];
const MIN_DAYS = 7;
const LABEL_WIDTH = 72;

export function linkToDay(date: string, zone: string | null): string {
  return address('changes', { since: date, until: date, zone });
}

/** The days must be in order. It is drawn again whenever its width changes, so that its text keeps its size. */
export function chart(days: Day[], zone: string | null): HTMLElement {
  const box = h('div', { class: 'chart' });
  new ResizeObserver(() => show(box, draw(days, zone, box.clientWidth))).observe(box);
  return box;
}

function draw(days: Day[], zone: string | null, width: number): SVGElement {
  const up = Math.max(...days.flatMap((day) => [day.added, day.moved]));
  const down = Math.max(...days.map((day) => day.dropped));
  const step = roundStep((up + down) / 7);
  const [highest, lowest] = [Math.max(1, Math.ceil(up / step)) * step, -Math.ceil(down / step) * step];
  const y = (value: number): number => TOP + ((highest - value) / (highest - lowest)) * (HEIGHT - TOP - BOTTOM);
  const last = Date.parse(days[days.length - 1].date);
  const span = Math.max(MIN_DAYS, (last - Date.parse(days[0].date)) / DAY_MS + 1);
  const band = Math.max(0, width - LEFT - RIGHT) / span;
  const middle = (daysBack: number): number => width - RIGHT - (daysBack + 0.5) * band;

  const grid: Child[] = [];
  const short = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });
  for (let value = lowest; value <= highest; value += step) {
    grid.push(
      svg('line', { class: value === 0 ? 'axis' : 'grid', x1: LEFT, x2: width - RIGHT, y1: y(value), y2: y(value) }),
      svg('text', { x: LEFT - 8, y: y(value) + 4, 'text-anchor': 'end' }, short.format(Math.abs(value))),
    );
  }
  const dates = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });
  for (let back = 0; back < span; back += Math.ceil(LABEL_WIDTH / band)) {
    const at = { x: Math.min(middle(back), width - 22), y: HEIGHT - 6, 'text-anchor': 'middle' };
    grid.push(svg('text', at, dates.format(last - back * DAY_MS)));
  }

  const hasMoves = days.some((day) => day.moved > 0);
  const full = Math.min(44, band * 0.76);
  const main = hasMoves ? full * 0.66 : full;
  const bars = days.map(({ date, added, dropped, moved }) => {
    const centre = middle((last - Date.parse(date)) / DAY_MS);
    const bar = (kind: string, value: number, offset: number, thickness: number): Child => {
      const height = Math.max(1, y(0) - y(value));
      const at = { x: centre - full / 2 + offset, y: kind === 'dropped' ? y(0) : y(0) - height };
      return value > 0 && svg('rect', { 'data-kind': kind, ...at, width: thickness, height });
    };
    // The table beside the chart has the same links, for the keyboard.
    return svg(
      'a',
      { href: linkToDay(date, zone), tabindex: -1 },
      svg('title', {}, `${date}: ${count(added)} added, ${count(dropped)} dropped, ${count(moved)} moved`),
      svg('rect', { class: 'band', x: centre - band / 2, y: TOP, width: band, height: HEIGHT - TOP - BOTTOM }),
      bar('added', added, 0, main),
      bar('dropped', dropped, 0, main),
      bar('moved', moved, main, full - main),
    );
  });
  const label = 'Domains added, dropped and moved each day';
  return svg('svg', { width, height: HEIGHT, role: 'img', 'aria-label': label }, grid, bars);
}

/** 1, 2 or 5 times a power of ten. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
