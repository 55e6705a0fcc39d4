// Which log a note or a gravity belongs in, and the past brew that is on show.
import type { Page as LogList } from '../../service/features/logbook/folder.js';
import type { Listing, Summary } from '../../service/features/logbook/summary.js';
import { LOGS_TOPIC, PAST_CHART_TOPIC } from '../names.js';
import { clip, fitted } from '../text.js';
import { offers, run } from './page.js';
import type { Context, Page } from './page.js';

const LOGS_OFFERED = 100;
/** A manual run that begins later than this after a brew is no longer its cleaning. */
const CLEANING_WITHIN_MS = 24 * 3600_000;

export interface LogsDocument {
  /** The options of the list. */
  logs: string[];
  headline: string | null;
  lines: string[];
  gravity: number | null;
}

/** The local day, as 2026-12-24. `Intl` would bring 6 MiB of its tables into memory for this. */
function dayOf(time: string): string {
  const date = new Date(time);
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()]
    .map((part) => String(part).padStart(2, '0'))
    .join('-');
}

const optionOf = ({ id, name, startedAt }: Listing): string =>
  `${id}. ${clip(name, 60)}${startedAt ? `, ${dayOf(startedAt)}` : ''}`;

export function logsPage({ service, fields, memory, tell, background }: Context): Page {
  /** Undefined for the last brew. */
  let chosenId: string | undefined;
  let chart: string | null = null;
  let started = false;
  let latestLook = 0;

  async function listed(): Promise<Listing[]> {
    const { logs } = await run<LogList>(service, 'log/list', { limit: LOGS_OFFERED });
    return logs.filter((log) => log.outcome !== 'unreadable');
  }

  function onShow(logs: Listing[]): Listing | undefined {
    const ended = logs.filter(({ outcome }) => outcome !== 'running');
    return logs.find(({ id }) => id === chosenId) ?? ended.find(({ mode }) => mode === 'auto') ?? ended[0];
  }

  /** The brew that is running or was last, though a cleaning run may have followed it. */
  function ofToday(logs: Listing[], kind: 'note' | 'gravity'): Listing | undefined {
    const [latest] = logs;
    const brew = logs.find(({ mode }) => mode === 'auto');
    if (!brew || latest?.outcome !== 'running') return brew ?? latest;
    const gapMs = Date.parse(latest.startedAt ?? '') - Date.parse(brew.startedAt ?? '') - brew.seconds * 1000;
    return kind === 'note' || gapMs > CLEANING_WITHIN_MS ? latest : brew;
  }

  function publishChart(): void {
    if (chart !== null)
      service.link.publish(`kettled/${service.config.id}/${PAST_CHART_TOPIC}`, chart, { retain: true });
  }

  async function show(): Promise<void> {
    if (!started) return;
    const look = ++latestLook;
    const logs = await listed();
    const log = onShow(logs);
    const summary = log && (await run<Summary>(service, 'log/summary', { id: log.id }));
    const drawn = log && (await run<{ content: string }>(service, 'log/export', { id: log.id, format: 'svg' }));
    if (look !== latestLook) return;
    const [headline = null, ...lines] = summary?.text.split('\n') ?? [];
    const gravity = memory().gravity ?? summary?.gravities.at(-1)?.gravity ?? null;
    memory().change({ gravity });
    const document: LogsDocument = {
      logs: logs.map(optionOf),
      headline: headline && clip(headline),
      lines: fitted(lines, String),
      gravity,
    };
    service.retain(LOGS_TOPIC, document);
    fields.set({ past_brew: log ? optionOf(log) : null });
    if (chart === (drawn?.content ?? '')) return;
    chart = drawn?.content ?? '';
    publishChart();
  }

  const remark = (key: string, kind: 'note' | 'gravity', pick: typeof ofToday) => async (text: string) => {
    if (text.trim() === '') return null;
    fields.blink(key, clip(text));
    const log = pick(await listed(), kind);
    const payload = { id: log?.id, [kind === 'note' ? 'text' : 'gravity']: text };
    const logged = await run<{ gravity?: number }>(service, `log/${kind}`, payload);
    tell(`${logged.gravity ? `Gravity ${logged.gravity.toFixed(3)}` : 'The note'} is in the log of ${log?.name}.`);
    return logged;
  };

  return {
    entries: {
      note: remark('note', 'note', ofToday),
      gravity: remark('gravity', 'gravity', ofToday),
      past_note: remark('past_note', 'note', onShow),
      past_gravity: remark('past_gravity', 'gravity', onShow),
      async past_brew(text) {
        ({ id: chosenId } = await run<Summary>(service, 'log/summary', { id: /^\d+/.exec(text)?.[0] ?? text }));
        await show();
      },
    },
    start() {
      if (!offers(service, 'log/list')) return;
      started = true;
      const { events, link } = service;
      let [session, { unit }] = [service.phase().session?.id, service.settings().display];
      events.on('state', (state) => {
        if (state.session?.id === session) return;
        [session, chosenId] = [state.session?.id, undefined];
        background(show());
      });
      events.on('settings', ({ display }) => {
        if (display.unit !== unit) background(show());
        unit = display.unit;
      });
      events.on('reply', (command, reply) => {
        if (reply.status !== 'ok' || !/^log\/(note|gravity|delete)$/.test(command)) return;
        if (command === 'log/gravity') memory().change({ gravity: (reply.data as { gravity: number }).gravity });
        background(show());
      });
      link.onConnect(publishChart);
      background(show());
    },
  };
}
