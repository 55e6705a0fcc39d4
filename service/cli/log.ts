import { destination, pino } from 'pino';
import type { Logger } from 'pino';

const MOST_BUFFERED_BYTES = 2 ** 20;

/** JSON lines, or plain text on a terminal. Writes are buffered, so a stalled reader cannot hold up a tick. */
export async function createLog(isForPeople = process.stdout.isTTY): Promise<Logger> {
  const output = destination({ dest: process.stdout.fd, sync: false, maxLength: MOST_BUFFERED_BYTES });
  output.on('error', () => undefined);
  const options = { base: undefined, level: process.env.LOG_LEVEL ?? 'info' };
  if (!isForPeople) return pino(options, output);
  const { prettyFactory } = await import('pino-pretty');
  const pretty = prettyFactory({ translateTime: 'SYS:HH:MM:ss', ignore: 'event' });
  return pino(options, { write: (line) => void output.write(pretty(line)) });
}
