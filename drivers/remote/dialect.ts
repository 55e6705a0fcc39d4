// What a dialect is. A reader returns undefined for a message that is about something else.

export type Publication = readonly [topic: string, payload: string];

export interface RelayDialect {
  place: string;
  /** Each of these makes the device report its state. */
  on: Publication[];
  off: Publication[];
  /** Asks for the state and changes nothing. */
  ask?: Publication;
  replies: string;
  readState(text: string): boolean | undefined;
  /** The longest that it waits between tries to reach the broker, if that is over a minute. */
  reconnectMs?: number;
  /** For a device whose expiry is a setting: it is not switched on until it confirms that setting. */
  arming?: { send: Publication[]; read(text: string): boolean | undefined };
}

export interface ProbeDialect {
  poll?: Publication;
  replies: string;
  /** In °C. */
  read(text: string): number | undefined;
  /** Messages on `replies` that are never meant to hold a reading. */
  chatter?: RegExp;
  /** For a device that covers up for a lost probe: a reader with a memory, which can also give `GIVEN_UP`. */
  follow?(now: () => number, send: (message: Publication) => void): ProbeDialect['read'];
}
