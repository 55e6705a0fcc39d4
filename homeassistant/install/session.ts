// A signed-in conversation with Home Assistant, over its WebSocket API.
import { once } from 'node:events';
import WebSocket from 'ws';
import * as z from 'zod';
import { messageOf, quote } from '../../service/api/errors.js';

const PATIENCE_MS = 60_000;
const CONNECT_MS = 10_000;
const USUAL_PORT = '8123';

const message = z.object({
  type: z.string(),
  id: z.number().optional(),
  success: z.boolean().optional(),
  result: z.unknown().optional(),
  error: z.object({ code: z.string(), message: z.string() }).optional(),
});
type Message = z.infer<typeof message>;

export class HomeAssistantError extends Error {
  constructor(
    readonly code: 'unreachable' | 'bad-token' | (string & {}),
    text: string,
  ) {
    super(text);
  }
}

/** The address without a closing slash. A bare host name gets Home Assistant's usual port. */
export function baseOf(address: string): string {
  const bare = !address.includes('://');
  const whole = bare ? `http://${address}` : address;
  const url = URL.canParse(whole) ? new URL(whole) : null;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    const shown = address.includes('@') ? 'That' : quote(address);
    throw new Error(`${shown} is not an address of Home Assistant: give one like http://homeassistant.local:8123.`);
  }
  if (bare && !/:\d+/.test(address)) url.port = USUAL_PORT;
  // An address copied from the browser ends in a page. Only the Supervisor serves Home Assistant under a path.
  return url.origin + (/^\/core\/?$/.test(url.pathname) ? '/core' : '');
}

export class Session {
  private lastId = 0;
  private waiting: { id: number | undefined; resolve(message: Message): void; reject(error: Error): void } | null =
    null;
  private lost: Error | null = null;

  private constructor(
    readonly base: string,
    private readonly token: string,
    private readonly socket: WebSocket,
  ) {
    const lose = (why: string): void => {
      this.lost ??= new HomeAssistantError(
        'unreachable',
        `Home Assistant does not answer at ${base} (${why}): check the address, and that it is running.`,
      );
      this.waiting?.reject(this.lost);
    };
    socket.on('error', (error) => lose(messageOf(error) || 'no connection'));
    socket.on('close', () => lose('the connection closed'));
    socket.on('message', (data) => {
      try {
        const received = message.parse(JSON.parse(String(data)));
        if (received.id === this.waiting?.id) this.waiting?.resolve(received);
      } catch {
        lose('something else answers there');
      }
    });
  }

  static async open(address: string, token: string): Promise<Session> {
    const base = baseOf(address);
    const socket = new WebSocket(`${base}/api/websocket`, { handshakeTimeout: CONNECT_MS });
    const session = new Session(base, token, socket);
    try {
      // The token goes only to something that asks for it as Home Assistant does.
      if ((await session.next()).type !== 'auth_required')
        throw new Error(`What answers at ${base} is not Home Assistant.`);
      socket.send(JSON.stringify({ type: 'auth', access_token: token }));
      if ((await session.next()).type === 'auth_ok') return session;
      throw new HomeAssistantError(
        'bad-token',
        'Home Assistant refused the token. Make a long-lived one at the foot of your profile, under Security.',
      );
    } catch (error) {
      socket.terminate();
      throw error;
    }
  }

  /** One question at a time. */
  async ask<Result>(type: string, fields: object = {}): Promise<Result> {
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ id, type, ...fields }));
    const { success, result, error } = await this.next(id);
    if (success) return result as Result;
    const why = error?.code === 'unauthorized' ? "the token must be an administrator's" : error?.message;
    throw new HomeAssistantError(error?.code ?? 'failed', `Home Assistant refused ${type}: ${why}.`);
  }

  /** For the little that the WebSocket API cannot do. */
  async post(path: string, body: object): Promise<void> {
    const response = await fetch(this.base + path, {
      method: 'POST',
      headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'error',
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const text = await response.text();
    if (!response.ok)
      throw new HomeAssistantError('failed', `Home Assistant answered ${response.status}, ${quote(text)}`);
  }

  async close(): Promise<void> {
    if (this.socket.readyState === WebSocket.CLOSED) return;
    this.socket.terminate();
    await once(this.socket, 'close');
  }

  private next(id?: number): Promise<Message> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Message>((resolve, reject) => {
      if (this.lost) return reject(this.lost);
      this.waiting = { id, resolve, reject };
      timer = setTimeout(() => this.socket.terminate(), id === undefined ? CONNECT_MS : PATIENCE_MS);
    }).finally(() => clearTimeout(timer));
  }
}
