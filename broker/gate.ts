import { Duplex } from 'node:stream';
import { BEHIND_BYTES, LIMITS } from './limits.js';
import { Outbox } from './outbox.js';
import { PacketSplitter, countFilters } from './packets.js';

const GOODBYE_MS = 1000;

export interface Peer {
  address: string;
  /** It connects from this machine. */
  local: boolean;
}

/**
 * Stands between a client's socket and Aedes, and hands over one packet at a time, each in its own turn of the event
 * loop. A flood then waits in its sender's socket while timers and other clients take their turns. It also keeps a
 * client's messages in order: given several at once, Aedes lets a plain message overtake a retained or QoS 1 one, and
 * then drops the retained one as a duplicate.
 */
export class Gate extends Duplex {
  /** Raised once the client has logged in to control. */
  packetLimit: number = LIMITS.smallPacketBytes;
  /** The packet that Aedes is handling was over `packetLimit`. */
  cut = false;
  /** Set once the client has logged in. */
  speaksMqtt5 = false;
  readonly outbox: Outbox;
  /** Takes what Aedes writes: the outbox, or what stands before it. */
  outlet: Pick<Outbox, 'add'>;
  /** Whether this client should let another go first. */
  mustWait: () => boolean = () => false;

  readonly #splitter = new PacketSplitter();
  #written: Buffer[] = [];
  #offered: Buffer | null = null;
  #phase: 'new' | 'logging-in' | 'open' = 'new';
  #aedesIsIdle = true;
  #scheduled = false;
  #hasMore = false;
  #ended = false;

  constructor(
    private readonly socket: Duplex,
    readonly peer: Peer,
  ) {
    super();
    this.outlet = this.outbox = new Outbox(socket, (reason) => this.destroy(new Error(reason)));
    const end = (): void => {
      this.#ended = true;
      this.#schedule();
    };
    socket.on('end', end).on('close', end).on('error', end);
    socket.on('data', (chunk: Buffer) => {
      if (this.destroyed) return;
      this.#splitter.add(chunk);
      // Read on only once what is here has been dealt with.
      if (this.#hasMore) socket.pause();
      this.#hasMore = true;
      this.#schedule();
    });
    socket.resume();
  }

  /** Whether packets are piling up, in either direction. */
  get isBehind(): boolean {
    if (this.destroyed) return false;
    return this.socket.writableNeedDrain || (this.#hasMore && this.#splitter.bytes > BEHIND_BYTES);
  }

  /** The client has logged in: let through what it sent after CONNECT. */
  open(): void {
    this.#phase = 'open';
    this.#schedule();
  }

  /** Aedes reads when told `readable`, and again when it has finished with the packet. Node itself reads 0 bytes. */
  override read(size?: number | null): Buffer | null {
    if (size === 0) return null;
    const packet = this.#offered;
    this.#offered = null;
    this.#aedesIsIdle = packet === null;
    this.#schedule();
    return packet;
  }

  /** Aedes writes a packet in many small pieces, and then uncorks. A stream's own queue costs more than the packet. */
  override write(piece: Buffer | string): boolean {
    this.#written.push(typeof piece === 'string' ? Buffer.from(piece) : piece);
    // Aedes holds up the publisher until each subscriber's stream has room, so this one always has.
    return true;
  }

  override cork(): void {}

  override uncork(): void {
    const pieces = this.#written;
    this.#written = [];
    if (pieces.length > 0 && !this.destroyed) this.outlet.add(pieces);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.outbox.clear();
    // A refusal that was just written should still arrive.
    const timer = setTimeout(() => this.socket.destroy(), GOODBYE_MS).unref();
    this.socket.once('close', () => clearTimeout(timer));
    this.socket.resume().end();
    done(error);
  }

  #schedule(): void {
    if (this.#scheduled || !this.#aedesIsIdle || this.#phase === 'logging-in') return;
    if (!this.#hasMore && !this.#ended) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      try {
        if (!this.destroyed) this.#takeTurn();
      } catch (error) {
        // A packet that makes Aedes throw costs its sender the connection, and no one else anything.
        this.destroy(error as Error);
      }
    });
  }

  #takeTurn(): void {
    if (this.mustWait()) return this.#schedule();
    const packet = this.#splitter.next(this.packetLimit);
    this.#hasMore = packet !== null && this.#splitter.bytes > 0;
    if (!this.#hasMore) this.socket.resume();
    if (packet === null) {
      if (this.#ended) this.destroy();
      return;
    }
    if (countFilters(packet.bytes, this.speaksMqtt5) > LIMITS.filtersInPacket) {
      throw new Error(`it sent more than ${LIMITS.filtersInPacket} topic filters in one packet: send them in several`);
    }
    if (this.#phase === 'new') this.#phase = 'logging-in';
    this.#offered = packet.bytes;
    this.cut = packet.cut;
    this.emit('readable');
  }
}
