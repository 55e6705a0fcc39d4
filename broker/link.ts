export interface Message {
  topic: string;
  payload: Buffer;
  /** Replayed from the broker's store, so of unknown age. False for a live message, even one published retained. */
  retained: boolean;
  responseTopic?: string;
  correlationData?: Buffer;
}

export interface PublishOptions {
  retain?: boolean;
  /** 0 unless given. */
  qos?: 0 | 1;
  correlationData?: Buffer;
}

/** The controller's connection to a broker, embedded or not. It retries for ever, and nothing waits for it. */
export interface Link {
  readonly connected: boolean;
  /** Dropped while there is no connection: nothing is queued to arrive late. */
  publish(topic: string, payload: string | Buffer, options?: PublishOptions): void;
  /** Lasts across reconnections. */
  subscribe(filter: string, listener: (message: Message) => void): void;
  /** Called after each connection, once the broker has acknowledged every subscription made so far. */
  onConnect(listener: () => void): void;
  onDisconnect(listener: () => void): void;
}

/** How long `close` waits for what was published to go out. */
export const FLUSH_MS = 1500;
