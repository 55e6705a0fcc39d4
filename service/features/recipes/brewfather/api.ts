// Brewfather's API v2 (https://docs.brewfather.app/api), as far as reading a list. No message quotes a reply,
// which could hold the key.
import { once } from 'node:events';
import { get as httpGet } from 'node:http';
import type { IncomingMessage } from 'node:http';
import { get as httpsGet } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal, codeOf } from '../../../api/errors.js';
import type { BrewfatherAccount } from '../../../config/brewfather.js';
import { isObject } from '../../../core/units/plain.js';
import { surveyJson } from '../../../text/json.js';
import { SYNC_LIMITS, TooManyCalls } from './limits.js';

const USUAL_URL = 'https://api.brewfather.app';
/** The most that Brewfather gives in one reply. */
const PAGE_SIZE = 50;
const MOST_RETRIES = 3;
const LONGEST_BAN_SECONDS = 3600;
const MIB = 1024 * 1024;

/** The key is wrong, or lacks the scope. Brewfather's documents do not say which status stands for which. */
export class Denied extends Error {}

const failure = (text: string): Refusal => new Refusal('failed', text);
const malformed = (): Refusal =>
  failure(
    "The reply is not the list that Brewfather's API gives: check for a Wi-Fi login page, or a wrong brewfather.url.",
  );

/** Retry-After is seconds or a date. A date is set against the server's own, as a Pi may not know the time. */
function secondsToWait({ headers: { 'retry-after': after = '', date = '' } }: IncomingMessage): number | null {
  const seconds = /^\d+(\.\d+)?$/.test(after)
    ? Number(after)
    : (Date.parse(after) - (Date.parse(date) || Date.now())) / 1000;
  return Number.isNaN(seconds) ? null : Math.min(Math.max(0, Math.ceil(seconds)), LONGEST_BAN_SECONDS);
}

function statusError(response: IncomingMessage): Error {
  const { statusCode: status = 0 } = response;
  if (status === 401 || status === 403) return new Denied();
  if (status === 429) return new TooManyCalls(secondsToWait(response));
  if (status >= 500) return failure(`Brewfather has trouble of its own (HTTP ${status}): try again later.`);
  const what = status >= 300 && status < 400 ? 'a redirect, which the key is not sent after' : 'no list';
  return failure(`The request to Brewfather got ${what} (HTTP ${status}): check brewfather.url, and the network.`);
}

function networkError(error: unknown, host: string, hasReplied: boolean): Refusal {
  const code = codeOf(error) || 'no cause given';
  if (hasReplied || code === 'ECONNRESET') return failure("Brewfather's reply was cut off: try again.");
  const advice = /CERT|SIGNATURE/.test(code)
    ? "its certificate was not accepted, so check this machine's date and time"
    : "check this machine's network, and try again";
  return failure(`Cannot reach Brewfather at ${host} (${code}): ${advice}.`);
}

function parsePage(bytes: Buffer): unknown[] {
  const text = new TextDecoder().decode(bytes);
  let [page, isCutOff]: [unknown, boolean] = [null, false];
  try {
    isCutOff = !surveyJson(text).complete && /^\s*\[/.test(text);
    page = JSON.parse(text);
  } catch {
    // The parser's message would quote the reply.
  }
  if (Array.isArray(page)) return page;
  throw isCutOff ? failure("Brewfather's reply was cut off: try again.") : malformed();
}

export const idOf = (item: unknown): string | undefined =>
  isObject(item) && typeof item._id === 'string' && /^.{1,200}$/.test(item._id) ? item._id : undefined;

/** Good for one sync: its limits count all that it has fetched. */
export class BrewfatherApi {
  private readonly used = { bytes: 0, items: 0, retries: 0 };

  constructor(
    private readonly account: BrewfatherAccount,
    private readonly limits: typeof SYNC_LIMITS = SYNC_LIMITS,
  ) {}

  /** Each item whole, so that fifty cost one of the hour's calls. Throws `Denied` only before the first. */
  async *list(path: 'recipes' | 'batches', filter: Record<string, string> = {}): AsyncGenerator<unknown> {
    const url = new URL(this.account.url ?? USUAL_URL);
    url.pathname = `${url.pathname.replace(/(\/v2)?\/*$/, '')}/v2/${path}`;
    url.search = String(new URLSearchParams({ ...filter, complete: 'true', limit: String(PAGE_SIZE) }));
    const ends = new Set<string>();
    for (;;) {
      const page = await this.page(url).catch((error: unknown) => {
        if (!(error instanceof Denied) || ends.size === 0) throw error;
        throw new Refusal(
          'forbidden',
          'Brewfather stopped taking the key part of the way through: check brewfather.apiKey.',
        );
      });
      if ((this.used.items += page.length) > this.limits.items) {
        throw new Refusal(
          'too-large',
          `The account has more than the limit of ${this.limits.items} recipes and planned batches: import files instead.`,
        );
      }
      yield* page;
      if (page.length < PAGE_SIZE) return;
      const last = idOf(page.at(-1));
      if (last === undefined || ends.has(last)) throw malformed();
      ends.add(last);
      url.searchParams.set('start_after', last);
    }
  }

  private async page(url: URL): Promise<unknown[]> {
    for (;;) {
      try {
        return parsePage(await this.get(url));
      } catch (error) {
        const seconds = error instanceof TooManyCalls ? (error.seconds ?? Infinity) : Infinity;
        if (seconds > this.limits.retrySeconds || ++this.used.retries > MOST_RETRIES) throw error;
        await sleep(seconds * 1000);
      }
    }
  }

  private async get(url: URL): Promise<Buffer> {
    const { userId, apiKey } = this.account;
    const { silenceSeconds, pageSeconds } = this.limits;
    const request = (url.protocol === 'http:' ? httpGet : httpsGet)(url, {
      auth: `${userId}:${apiKey}`,
      headers: { accept: 'application/json', 'user-agent': 'kettled' },
      // A connection of its own: one that is kept may have been closed while we waited or read.
      agent: false,
      timeout: silenceSeconds * 1000,
    });
    let tooSlow: Refusal | undefined;
    const giveUp = (how: string): void => {
      tooSlow = failure(`Brewfather is too slow (${how}): check the network, or try again later.`);
      request.destroy(tooSlow);
    };
    // An error after the reply has begun also ends the reading of it, and is reported there.
    request.on('error', () => undefined).on('timeout', () => giveUp(`nothing came for ${silenceSeconds} s`));
    const deadline = setTimeout(giveUp, pageSeconds * 1000, `one reply took over ${pageSeconds} s`);
    let response: IncomingMessage | undefined;
    try {
      [response] = (await once(request, 'response')) as [IncomingMessage];
      if (response.statusCode !== 200) throw statusError(response);
      return await this.body(response);
    } catch (error) {
      if (error instanceof Refusal || error instanceof Denied) throw error;
      throw tooSlow ?? networkError(error, url.host, response !== undefined);
    } finally {
      clearTimeout(deadline);
      request.destroy();
    }
  }

  private async body(response: IncomingMessage): Promise<Buffer> {
    const { pageBytes, totalBytes } = this.limits;
    const room = Math.min(pageBytes, totalBytes - this.used.bytes);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > room) {
        const limits = `${pageBytes / MIB} MiB in one reply, or ${totalBytes / MIB} MiB in all`;
        throw new Refusal('too-large', `Brewfather sent more than the limit of ${limits}: import files instead.`);
      }
      chunks.push(chunk);
    }
    this.used.bytes += size;
    return Buffer.concat(chunks);
  }
}
