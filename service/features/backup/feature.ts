import * as z from 'zod';
import { command } from '../../api/command.js';
import { Refusal } from '../../api/errors.js';
import type { Feature, Service } from '../../engine/service.js';
import { switchValue } from '../../core/units/values.js';

/** As base64 it is a third larger, and must fit in one MQTT message. */
const LARGEST_SENT_MIB = 4;

async function createBackup({ store, clock }: Service, logs: boolean): Promise<unknown> {
  const { backupName, backupStream } = await import('./archive.js');
  await store.flush();
  const time = new Date(clock.wallMs());
  const { stream, packed } = backupStream(store.dir, { logs, time });
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) <= LARGEST_SENT_MIB * 2 ** 20) continue;
    const otherWay = `${logs ? 'leave out the logs, or ' : ''}run \`kettled backup --data ${store.dir}\` on the machine itself`;
    throw new Refusal(
      'too-large',
      `The backup is larger than the ${LARGEST_SENT_MIB} MiB that can be sent: ${otherWay}.`,
    );
  }
  return {
    filename: backupName('kettled', time),
    ...packed,
    encoding: 'base64',
    content: Buffer.concat(chunks).toString('base64'),
  };
}

export function backupFeature(service: Service): Feature {
  let last: Promise<unknown> = Promise.resolve();
  const create = command({
    name: 'backup/create',
    description:
      'Replies with a backup, a `.tar.gz` as base64 in `content`. It has the brew logs if `logs` is true, and never a password.',
    payload: '{"logs"?}',
    bare: 'logs',
    input: z.strictObject({ logs: switchValue.default(false) }),
    run({ logs }) {
      // One at a time: each takes memory, and threads that the probes need too.
      const backup = last.then(() => createBackup(service, logs));
      last = backup.then(
        () => undefined,
        () => undefined,
      );
      return backup;
    },
  });
  return { commands: [create] };
}
