import * as z from 'zod';

const port = z.int().min(0).max(65535);
const text = z.string().min(1);

/** The `mqtt` section of the config file. With `url` kettled joins that broker; without, it runs its own. */
export const mqttConfigSchema = z.strictObject({
  host: text
    .optional()
    .describe('Address that the embedded broker listens on: all of them with real hardware, 127.0.0.1 in simulation.'),
  port: port.default(1883).describe('Port of the embedded broker, for MQTT and for MQTT over WebSocket.'),
  tls: z
    .strictObject({
      cert: text.describe('PEM file with the certificate and its chain.'),
      key: text.describe('PEM file with the private key.'),
      port: port.default(8883).describe('Port for MQTT and WebSocket over TLS.'),
      only: z.boolean().default(false).describe('Keep the port without TLS to this machine.'),
    })
    .optional()
    .describe('Adds a TLS port to the embedded broker.'),
  anonymous: z
    .enum(['refuse', 'watch'])
    .default('refuse')
    .describe('What a client without an account may do where a password is needed.'),
  mdns: z.boolean().default(true).describe('Announce the embedded broker by mDNS when it listens beyond loopback.'),
  url: text.optional().describe('A broker to join in place of the embedded one: mqtt://, mqtts://, ws:// or wss://.'),
  username: text.optional().describe('User name at the joined broker.'),
  password: text.optional().describe('Password at the joined broker.'),
  passwordFile: text.optional().describe('File that holds that password, to keep it out of the config.'),
  ca: text.optional().describe("PEM file with the authority that signed the joined broker's certificate."),
});

export type MqttConfig = z.infer<typeof mqttConfigSchema>;
