import type { Writable } from 'node:stream';
import { KIB, LIMITS } from './limits.js';
import { sizeOf } from './packets.js';

/** Written in pieces of about this size, so that a slow reader is seen to make progress. */
const PIECE_BYTES = 64 * KIB;
/** What it costs to keep a small buffer by itself. */
const HELD_OVERHEAD_BYTES = 200;
const TOO_FAR_BEHIND = 'it fell too far behind in reading';

interface Piece {
  bytes: Buffer;
  /** Part of one large payload, whose memory all its subscribers share. */
  ofFile: boolean;
}

/** What one client has yet to read. It takes everything at once, so that no one waits for a slow client. */
export class Outbox {
  /** Those with something unread. They share one budget, as they share the process's memory. */
  static readonly #behind = new Set<Outbox>();

  #pieces: Piece[] = [];
  /** Small writes that are not yet joined into a piece. Kept apart, each would cost many times its size. */
  #loose: Buffer[] = [];
  #looseBytes = 0;
  #unread = 0;
  #unreadOfFiles = 0;
  #stall: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: Writable,
    private readonly onGiveUp: (reason: string) => void,
  ) {
    socket.on('drain', () => this.#send());
    socket.on('close', () => this.clear());
  }

  add(chunks: readonly Buffer[]): void {
    if (!this.socket.writable) return;
    for (const chunk of chunks) {
      if (chunk.length > PIECE_BYTES) this.#addFile(chunk);
      else this.#addLoose(chunk);
    }
    if (!this.socket.writableNeedDrain) this.#send();
    this.#keepToLimits();
  }

  /** Counts a packet that has to wait elsewhere as unread, until `release`. Returns it in a form fit for keeping. */
  hold(chunks: Buffer[]): Buffer[] {
    const size = sizeOf(chunks);
    // Outside Node's pool, of which a small buffer would keep a whole slab alive.
    const held = size > PIECE_BYTES ? chunks : [Buffer.from(new Uint8Array(Buffer.concat(chunks)).buffer)];
    if (!this.socket.writable) return held;
    this.#count(held, 1);
    this.#keepToLimits();
    return held;
  }

  release(held: readonly Buffer[]): void {
    if (this.socket.writable) this.#count(held, -1);
  }

  clear(): void {
    this.#pieces = [];
    this.#loose = [];
    this.#looseBytes = this.#unread = this.#unreadOfFiles = 0;
    this.#setBlocked(false);
    Outbox.#behind.delete(this);
  }

  #count(held: readonly Buffer[], sign: 1 | -1): void {
    for (const { length } of held) {
      if (length > PIECE_BYTES) this.#unreadOfFiles += sign * length;
      else this.#unread += sign * (length + HELD_OVERHEAD_BYTES);
    }
  }

  #keepToLimits(): void {
    if (this.#unread > LIMITS.unreadBytes || this.#unreadOfFiles > LIMITS.unreadFileBytes) {
      this.#giveUp(TOO_FAR_BEHIND);
    } else if (this.#unread > 0) {
      Outbox.#behind.add(this);
      Outbox.#keepToBudget();
    }
  }

  static #keepToBudget(): void {
    let total = 0;
    let worst: Outbox | undefined;
    for (const outbox of Outbox.#behind) {
      if (outbox.#unread === 0) Outbox.#behind.delete(outbox);
      total += outbox.#unread;
      if (!worst || outbox.#unread > worst.#unread) worst = outbox;
    }
    if (worst && total > LIMITS.unreadBytesOfAll) worst.#giveUp(TOO_FAR_BEHIND);
  }

  #addFile(file: Buffer): void {
    this.#joinLoose();
    this.#unreadOfFiles += file.length;
    for (let at = 0; at < file.length; at += PIECE_BYTES) {
      this.#pieces.push({ bytes: file.subarray(at, at + PIECE_BYTES), ofFile: true });
    }
  }

  #addLoose(chunk: Buffer): void {
    this.#loose.push(chunk);
    this.#looseBytes += chunk.length;
    this.#unread += chunk.length;
    if (this.#looseBytes >= PIECE_BYTES) this.#joinLoose();
  }

  #joinLoose(): void {
    if (this.#looseBytes > 0) this.#pieces.push({ bytes: Buffer.concat(this.#loose), ofFile: false });
    this.#loose = [];
    this.#looseBytes = 0;
  }

  #send(): void {
    this.#joinLoose();
    let sent = 0;
    for (const { bytes, ofFile } of this.#pieces) {
      sent++;
      if (ofFile) this.#unreadOfFiles -= bytes.length;
      else this.#unread -= bytes.length;
      if (!this.socket.write(bytes)) break;
    }
    this.#pieces.splice(0, sent);
    this.#setBlocked(this.socket.writableNeedDrain);
  }

  #setBlocked(blocked: boolean): void {
    clearTimeout(this.#stall);
    if (!blocked) return;
    this.#stall = setTimeout(() => this.#giveUp('it stopped reading'), LIMITS.secondsStalled * 1000).unref();
  }

  #giveUp(reason: string): void {
    this.clear();
    this.onGiveUp(reason);
  }
}
