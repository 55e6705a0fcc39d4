// Stands where the Home Assistant app and its push service would: it registers as a phone and collects what is sent.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { until } from './support.js';

export class Phone {
  notifications = [];

  static async register(home) {
    const phone = Object.assign(new Phone(), { home });
    const server = createServer(async (request, response) => {
      phone.notifications.push(await json(request));
      response.writeHead(201, { 'content-type': 'application/json' }).end('{}');
    });
    await once(server.listen(0, '127.0.0.1').unref(), 'listening');
    ({ webhook_id: phone.webhook } = await home.post('/api/mobile_app/registrations', {
      app_id: 'test',
      app_name: 'Test',
      app_version: '1',
      device_id: 'phone',
      device_name: 'Phone',
      manufacturer: 'Test',
      model: 'Test',
      os_name: 'Test',
      os_version: '1',
      supports_encryption: false,
      app_data: { push_token: 'test', push_url: `http://127.0.0.1:${server.address().port}/` },
    }));
    const device = async () => (await home.ask('config/device_registry/list')).find(({ name }) => name === 'Phone');
    phone.deviceId = (await until('the phone to be a device', device)).id;
    return phone;
  }

  /** Waits for a notification whose text matches, and takes it off the list. */
  async receives(pattern, seconds) {
    const found = await until(
      () => `a notification like ${pattern} among ${JSON.stringify(this.notifications.map(({ message }) => message))}`,
      () => this.notifications.find(({ message }) => pattern.test(message)),
      seconds,
    );
    this.notifications = this.notifications.filter((other) => other !== found);
    return found;
  }

  /** Waits until a notification has been taken off the phone. */
  clears({ data: { tag } }) {
    const clearing = ({ message, data }) => message === 'clear_notification' && data.tag === tag;
    return until(`${tag} to be cleared`, () => this.notifications.some(clearing));
  }

  tap(notification, title) {
    const { action } = notification.data.actions.find((button) => button.title === title);
    const data = { event_type: 'mobile_app_notification_action', event_data: { action } };
    return this.home.post(`/api/webhook/${this.webhook}`, { type: 'fire_event', data });
  }
}
