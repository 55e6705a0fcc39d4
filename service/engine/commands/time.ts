import * as z from 'zod';
import { command } from '../../api/command.js';
import type { Command } from '../../api/command.js';
import { Refusal, quote } from '../../api/errors.js';
import { textValue } from '../../core/units/values.js';
import type { Engine } from '../engine.js';

const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/;
const TIME_OF_DAY = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?$/;
const [EARLIEST_MS, LATEST_MS] = [Date.UTC(2020, 0), Date.UTC(2200, 0)];

/** An ISO time, or seconds or milliseconds since 1970. NaN for anything else. */
function readMoment(text: string): number {
  // Date would carry 31 February over into March.
  const day = text.slice(0, 10);
  if (ISO_TIME.test(text)) return new Date(day).toJSON()?.startsWith(day) ? Date.parse(text) : NaN;
  const number = Number(text);
  return Math.round(number < EARLIEST_MS ? number * 1000 : number);
}

/** A time of day means the next time that the machine's own time zone shows it. */
export function readReadyTime(text: string, nowMs: number, furthestMs: number): number {
  const [, hours, minutes, seconds = 0] = TIME_OF_DAY.exec(text) ?? [];
  const next = new Date(nowMs);
  next.setHours(Number(hours), Number(minutes), Number(seconds), 0);
  if (next.getTime() <= nowMs) next.setDate(next.getDate() + 1);
  const readyMs = hours === undefined ? readMoment(text) : next.getTime();
  if (readyMs > nowMs && readyMs <= nowMs + furthestMs) return readyMs;
  throw new Refusal(
    'invalid',
    `readyAt must be a time such as "07:00", or an ISO time within the next week, not ${quote(text)}. It is now ${new Date(nowMs).toISOString()}.`,
  );
}

export function timeCommands(engine: Engine): Command[] {
  return [
    command({
      name: 'time/set',
      description:
        'Supplies the time of day, as an ISO time or seconds since 1970. No timer moves, nor does the system clock.',
      payload: '{"time"}',
      bare: 'time',
      input: z.strictObject({ time: textValue(40) }),
      run({ time }) {
        const wallMs = readMoment(time);
        if (!(wallMs >= EARLIEST_MS && wallMs < LATEST_MS)) {
          throw new Refusal(
            'invalid',
            `time must be like "2026-03-07T10:41:00Z" or seconds since 1970, from 2020 on, not ${quote(time)}.`,
          );
        }
        engine.clock.set(wallMs);
        return { time: new Date(wallMs).toISOString() };
      },
    }),
  ];
}
