// The little of the Supervisor's API that the app uses.
import * as z from 'zod';
import { describeAddress } from '../../../broker/address.js';
import { messageOf } from '../../api/errors.js';

const PATIENCE_MS = 4000;
/** What a service that no app provides is answered with. */
const NOT_ENABLED = 400;

const mqttService = z.object({
  host: z.string(),
  port: z.number(),
  ssl: z.boolean().default(false),
  username: z.string().optional(),
  password: z.string().optional(),
});

export interface MqttLogin {
  url: string;
  username?: string;
  password?: string;
}

export class Supervisor {
  /** Home Assistant's own API, which takes the same token here. */
  readonly core: string;

  constructor(
    private readonly url: string,
    readonly token: string,
  ) {
    this.core = `${url}/core`;
  }

  async timeZone(): Promise<string> {
    return this.dataOf(await this.request('/info'), z.object({ timezone: z.string() })).timezone;
  }

  async isClockSet(): Promise<boolean> {
    const host = z.object({ dt_synchronized: z.boolean().nullish() });
    return this.dataOf(await this.request('/host/info'), host).dt_synchronized === true;
  }

  /** Null while no broker app runs. */
  async mqttLogin(): Promise<MqttLogin | null> {
    const response = await this.request('/services/mqtt');
    if (response.status === NOT_ENABLED) return null;
    const { host, port, ssl, username, password } = this.dataOf(response, mqttService);
    return { url: describeAddress({ protocol: ssl ? 'mqtts' : 'mqtt', host, port }), username, password };
  }

  /** False while Home Assistant is not there to do it. */
  callService(domain: string, service: string, data: object): Promise<boolean> {
    return this.request(`/core/api/services/${domain}/${service}`, data).then(
      ({ ok }) => ok,
      () => false,
    );
  }

  private async request(path: string, body?: object): Promise<{ ok: boolean; status: number; text: string }> {
    try {
      const response = await fetch(this.url + path, {
        method: body ? 'POST' : 'GET',
        headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
        body: body && JSON.stringify(body),
        redirect: 'error',
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      return { ok: response.ok, status: response.status, text: await response.text() };
    } catch (error) {
      throw new Error(`The Supervisor does not answer (${messageOf(error)}).`, { cause: error });
    }
  }

  private dataOf<Data>({ status, text }: { status: number; text: string }, data: z.ZodType<Data>): Data {
    try {
      return z.object({ data }).parse(JSON.parse(text)).data as Data;
    } catch {
      // The answer is not quoted: it may hold the broker's password.
      throw new Error(`The Supervisor's answer, of status ${status}, is not what was expected.`);
    }
  }
}
