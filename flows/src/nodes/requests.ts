import { randomUUID } from 'node:crypto';
import type { ErrorCode, Reply } from '../../../service/api/types.js';

export type FailureCode = ErrorCode | 'offline' | 'timeout';
export type Outcome = Reply | { status: 'error'; code: FailureCode; error: string; reason?: string };

/** `reason` is for a brewer, who knows no command's name. */
export function failure(code: FailureCode, error: string, reason?: string): Outcome {
  return { status: 'error', code, error, reason };
}

function unanswered(code: FailureCode, command: string, detail: string): Outcome {
  const unsure = 'It may have been carried out: look at the state before sending it again.';
  const reason = `kettled did not answer ${detail}. It may have done this all the same: look before you try again.`;
  return failure(code, `No reply to ${command} ${detail}. ${unsure}`, reason);
}

interface Request {
  command: string;
  transaction: string | undefined;
  settle(outcome: Outcome): void;
}

function encode(command: string, payload: unknown): { bytes: string | Buffer; transaction?: string } {
  if (payload instanceof Uint8Array) return { bytes: Buffer.from(payload) };
  if (typeof payload === 'string' && payload !== '') return { bytes: payload };
  // Here null is a value, which lifts the limit.
  if (command === 'power/set' && payload === null) return encode(command, { percent: null });
  const empty = payload === undefined || payload === null || payload === '';
  // A file, a list or a bare value has no room for a transaction.
  const bare = /^(recipe\/(import|preview)$|((settings|schedule)\/set|(brew|homeassistant)\/edit)\/)/.test(command);
  if (bare) return { bytes: payload === undefined || payload === '' ? '' : JSON.stringify(payload) };
  if (!empty && (typeof payload !== 'object' || Array.isArray(payload))) return { bytes: JSON.stringify(payload) };
  const transaction = randomUUID();
  return { bytes: JSON.stringify({ ...(empty ? {} : payload), transaction }), transaction };
}

/** The commands that await a reply. Every client's replies share one topic, so each must find its own. */
export class Requests {
  private readonly waiting = new Set<Request>();

  make(
    command: string,
    payload: unknown,
    timeoutSeconds: number,
    publish: (bytes: string | Buffer) => void,
  ): Promise<Outcome> {
    const { bytes, transaction } = encode(command, payload);
    return new Promise((resolve) => {
      const settle = (outcome: Outcome): void => {
        clearTimeout(timer);
        this.waiting.delete(request);
        resolve(outcome);
      };
      const request: Request = { command, transaction, settle };
      const timer = setTimeout(
        () => settle(unanswered('timeout', command, `in ${timeoutSeconds} s`)),
        timeoutSeconds * 1000,
      );
      this.waiting.add(request);
      publish(bytes);
    });
  }

  answer(command: string, message: object): void {
    const reply = message as Reply;
    if (reply.status !== 'ok' && reply.status !== 'error') return;
    const candidates = [...this.waiting].filter((request) => request.command === command);
    // kettled refuses an oversized payload unread, and so cannot echo its transaction.
    const unread = reply.status === 'error' && reply.code === 'too-large' && reply.transaction === undefined;
    const request = candidates.find(({ transaction }) => transaction === reply.transaction);
    (request ?? (unread ? candidates[0] : undefined))?.settle(reply);
  }

  abandon(why: string): void {
    for (const { command, settle } of this.waiting) {
      settle(unanswered('offline', command, `(${why})`));
    }
  }
}
