import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { COMMAND_NAME, DEFAULT_TIMEOUT_SECONDS, LONGEST_TIMEOUT_SECONDS, SYNC_TIMEOUT_SECONDS } from '../shared.js';
import type { CommandProperties } from '../shared.js';
import { attach } from './connection.js';
import { failure } from './requests.js';
import type { Outcome } from './requests.js';

export function registerCommand(RED: NodeAPI): void {
  RED.nodes.registerType('kettled-command', function (this: Node, config: NodeDef & CommandProperties) {
    RED.nodes.createNode(this, config);
    const { client, show } = attach(RED, this, config.connection);
    const { payloadType = 'none' } = config;
    const asked = Number(config.timeout);
    const timeoutSeconds = asked > 0 ? Math.min(asked, LONGEST_TIMEOUT_SECONDS) : DEFAULT_TIMEOUT_SECONDS;
    let closed = false;

    const payloadOf = (message: NodeMessage): Promise<unknown> =>
      new Promise((resolve, reject) => {
        if (payloadType === 'none') return resolve(undefined);
        RED.util.evaluateNodeProperty(config.payload, payloadType, this, message, (error, value) =>
          error ? reject(error) : resolve(value),
        );
      });

    const run = async (command: unknown, message: NodeMessage): Promise<Outcome> => {
      if (typeof command !== 'string' || !COMMAND_NAME.test(command)) {
        return failure('invalid', 'Choose a command in the node, or set msg.topic to one, such as brew/pause.');
      }
      if (!client) return failure('offline', `${command} was not sent: set up the node's connection.`);
      try {
        show(`${command} …`, 'blue');
        const seconds = Math.max(timeoutSeconds, command === 'recipe/sync' ? SYNC_TIMEOUT_SECONDS : 0);
        return await client.send(command, await payloadOf(message), seconds);
      } catch (error) {
        return failure('invalid', `The payload for ${command} cannot be sent: ${(error as Error).message}`);
      }
    };

    this.on('input', async (message, send, done) => {
      const command = config.command || message.topic;
      const outcome = await run(command, message);
      if (closed) return done();
      if (outcome.status === 'ok') {
        const { warning } = outcome;
        show(`${command}: ${warning ?? 'ok'}`, warning ? 'yellow' : 'green');
        if (warning) {
          this.warn(`${command}: ${warning}`);
          Object.assign(message, { warning });
        }
        Reflect.deleteProperty(message, 'error');
        send([Object.assign(message, { topic: command, payload: outcome.data ?? null }), null]);
        return done();
      }
      const error = { code: outcome.code, message: outcome.error, reason: outcome.reason ?? outcome.error };
      show(`${error.code}: ${error.message}`, 'red');
      // A refusal must never pass unseen: with nothing on the second output, it goes to Catch nodes and the log.
      if (!(this as Node & { wires: string[][] }).wires[1]?.length) {
        // Node-RED writes a caught message's `error` itself, so the reason goes beside it.
        Object.assign(message, { reason: error.reason });
        return done(Object.assign(new Error(error.message), { code: error.code }));
      }
      send([null, Object.assign(message, { topic: command, error })]);
      done();
    });

    this.on('close', () => (closed = true));
  });
}
