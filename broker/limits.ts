export const KIB = 1024;
export const MIB = 1024 * KIB;

/** What the embedded broker takes. docs/access.md states each of these. */
export const LIMITS = {
  /** Room for the largest recipe file, 16 MiB. */
  packetBytes: 20 * MIB,
  /** For packets that carry no message, such as a long list of subscriptions. */
  otherPacketBytes: 256 * KIB,
  /** For any packet before the login, and from a watcher. */
  smallPacketBytes: 16 * KIB,
  clients: 256,
  watchers: 64,
  connectionsLoggingIn: 256,
  secondsToLogIn: 10,
  wrongPasswordsPerMinute: 10,
  subscriptions: 5000,
  watcherSubscriptions: 200,
  watcherFilterBytes: 256,
  watcherFilterLevels: 16,
  /** In one SUBSCRIBE or UNSUBSCRIBE. Home Assistant sends up to 500. */
  filtersInPacket: 1000,
  unreleasedQos2: 1000,
  unreadBytes: 4 * MIB,
  unreadBytesOfAll: 12 * MIB,
  unreadFileBytes: 48 * MIB,
  secondsStalled: 60,
  retainedMessages: 10_000,
  retainedBytes: 16 * MIB,
  sessions: 32,
  sessionMessages: 1000,
  sessionBytes: MIB,
} as const;

/** With more than this waiting, a controller's link counts as behind, and other clients wait for it. */
export const BEHIND_BYTES = 2 * KIB;
