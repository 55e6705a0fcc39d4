// Writes each finished log to a folder that the brewer can reach. A file that is taken away there stays away.
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { messageOf } from '../../api/errors.js';
import type { Feature, Service } from '../../engine/service.js';
import type { Export } from '../../features/logbook/export.js';
import type { Listing } from '../../features/logbook/summary.js';
import type { Format } from '../../store/store.js';

const FORMATS = ['csv', 'json', 'svg'];
const RETRY_MS = 60_000;

/** When each log that has been written began, by id: the id of a deleted log can come round again. */
const WRITTEN: Format<Record<string, string>> = {
  version: 1,
  parse: (data) => z.record(z.string(), z.string()).parse(data),
};

async function ask<Data>(service: Service, command: string, payload: object): Promise<Data> {
  const reply = await service.run(command, payload);
  if (reply.status === 'error') throw new Error(reply.error);
  return reply.data as Data;
}

/** Nobody sees half a file, and a link of that name is never written through. */
async function place(folder: string, { filename, content }: Export): Promise<void> {
  const partial = join(folder, '.kettled.tmp');
  await mkdir(folder, { recursive: true });
  await rm(partial, { force: true });
  await writeFile(partial, content, { flag: 'wx' });
  await rename(partial, join(folder, filename));
}

export function sharedLogsFeature(service: Service, folder: string): Feature {
  const stored = service.store.file('app-shared-logs', WRITTEN);
  const written = new Map(Object.entries(stored.load() ?? {}));
  const save = (): void => stored.save(Object.fromEntries(written));
  let work = Promise.resolve();
  let retry: NodeJS.Timeout | undefined;
  let isClosed = false;

  async function catchUp(): Promise<void> {
    const { logs } = await ask<{ logs: (Listing | { outcome: 'unreadable' })[] }>(service, 'log/list', {});
    for (const log of logs) {
      if (log.outcome === 'running' || log.outcome === 'unreadable') continue;
      const [id, began] = [log.id, String(log.startedAt)];
      if (written.get(id) === began) continue;
      for (const format of FORMATS) await place(folder, await ask<Export>(service, 'log/export', { id, format }));
      written.set(id, began);
      save();
      service.log.info(`Log ${id} is in ${folder}.`);
    }
  }

  function look(changed?: string): void {
    work = work.then(async () => {
      clearTimeout(retry);
      if (changed !== undefined && written.delete(changed)) save();
      try {
        if (!isClosed) await catchUp();
        service.warn('shared-logs', null);
      } catch (error) {
        if (isClosed) return;
        const text = `A log could not be written to ${folder} (${messageOf(error)}). It is safe in the app, and is tried again each minute.`;
        service.warn('shared-logs', text);
        retry = setTimeout(look, RETRY_MS).unref();
      }
    });
  }

  return {
    start() {
      service.events.on('retained', (name) => name === 'log' && look());
      // The gravity is usually noted after the end.
      service.events.on('reply', (command, reply) => {
        if (reply.status === 'ok' && /^log\/(note|gravity)$/.test(command)) look((reply.data as { id: string }).id);
      });
      look();
    },
    close() {
      isClosed = true;
      clearTimeout(retry);
      return work;
    },
  };
}
