// An MQTT 5 client may say how large a packet it takes, and how many unacknowledged messages. Aedes reads both and keeps
// to neither. They are applied to the bytes that it writes, where live, retained and queued messages all pass.
import type { Outbox } from './outbox.js';
import { PacketSplitter, messageHeaderOf, sizeOf } from './packets.js';

export interface Wishes {
  maximumPacketSize?: number | undefined;
  receiveMaximum: number;
}

interface Waiting {
  chunks: Buffer[];
  /** Null at QoS 0, which needs no room but must not overtake. */
  messageId: number | null;
}

export class Allowance {
  readonly #splitter = new PacketSplitter();
  readonly #waiting: Waiting[] = [];
  readonly #unacknowledged = new Set<number>();

  constructor(
    private readonly outbox: Outbox,
    private readonly wishes: Wishes,
    /** MQTT has a message that is too large treated as delivered. */
    private readonly onSkipped: (messageId: number) => void,
  ) {}

  add(written: readonly Buffer[]): void {
    for (const chunk of written) this.#splitter.add(chunk);
    for (let chunks; (chunks = this.#splitter.nextInPieces());) {
      const message = messageHeaderOf(chunks);
      if (!message) this.outbox.add(chunks);
      else if (sizeOf(chunks) <= (this.wishes.maximumPacketSize ?? Infinity)) this.#offer({ chunks, ...message });
      else if (message.messageId !== null) this.onSkipped(message.messageId);
    }
  }

  acknowledged(messageId: number): void {
    this.#unacknowledged.delete(messageId);
    for (let next; (next = this.#waiting[0]) && this.#hasRoomFor(next); this.#waiting.shift()) {
      this.outbox.release(next.chunks);
      this.#send(next);
    }
  }

  #offer(message: Waiting): void {
    if (this.#waiting.length === 0 && this.#hasRoomFor(message)) return this.#send(message);
    this.#waiting.push({ ...message, chunks: this.outbox.hold(message.chunks) });
  }

  #hasRoomFor({ messageId }: Waiting): boolean {
    return messageId === null || this.#unacknowledged.size < this.wishes.receiveMaximum;
  }

  #send({ chunks, messageId }: Waiting): void {
    if (messageId !== null) this.#unacknowledged.add(messageId);
    this.outbox.add(chunks);
  }
}
