import { randomUUID } from 'node:crypto';
import type { MqttClient } from 'mqtt';
import { describeAddress, joinedAddress } from '../../broker/address.js';
import type { MqttConfig } from '../../broker/config.js';
import { describeFailure, dial, hangUp } from '../../broker/dial.js';
import { matches } from '../../broker/topics.js';
import type { Publication } from './dialect.js';

const PATIENCE_MS = 3000;

export interface Question<Answer> {
  send: readonly Publication[];
  replies: string;
  read(text: string): Answer | undefined;
}

function answerTo<Answer>(client: MqttClient, question: Question<Answer>): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined), PATIENCE_MS);
    client.on('message', (topic, payload, { retain }) => {
      const answer = !retain && matches(question.replies, topic) ? question.read(payload.toString()) : undefined;
      if (answer === undefined) return;
      clearTimeout(timer);
      resolve(answer);
    });
    // A broker takes a client's packets in order, but may finish a subscription after a later publication.
    client.subscribe(question.replies, { qos: 0 }, () => {
      for (const [topic, payload] of question.send) client.publish(topic, payload);
    });
  });
}

/** Speaks to devices on a joined broker with no kettled running. A device that stays silent gives undefined. */
export async function askDevices<Answer>(
  url: string,
  mqtt: MqttConfig,
  questions: readonly Question<Answer>[],
): Promise<(Answer | undefined)[]> {
  const address = joinedAddress(url, mqtt);
  const clientId = `kettled-cli-${randomUUID().slice(0, 8)}`;
  const client = await dial(address, { clientId, connectTimeout: PATIENCE_MS }).catch((error: unknown) => {
    throw new Error(`Cannot reach the broker at ${describeAddress(address)}: ${describeFailure(error)}.`);
  });
  client.setMaxListeners(0);
  const answers = await Promise.all(questions.map((question) => answerTo(client, question)));
  await hangUp(client, PATIENCE_MS);
  return answers;
}
