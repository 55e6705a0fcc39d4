// What the editor and the runtime agree on. These properties are saved in users' flows: never rename one.
import type { EventType } from '../../service/api/types.js';

/** The retained JSON topics. */
export const DOCUMENTS = ['state', 'settings', 'schedule', 'plan', 'recipes', 'info'] as const;
export type DocumentName = (typeof DOCUMENTS)[number];

export const DEFAULT_TIMEOUT_SECONDS = 10;
export const LONGEST_TIMEOUT_SECONDS = 3600;
/** kettled gives Brewfather five minutes, and saving comes on top. */
export const SYNC_TIMEOUT_SECONDS = 600;
export const BROKER_URL = /^(mqtts?|wss?):\/\/[^\s/@]+(\/\S*)?$/;
export const KETTLED_ID = /^[^\s/+#]+$/;
export const COMMAND_NAME = /^[\p{L}\p{N}_.-][\p{L}\p{N} _./-]{0,199}$/u;

export interface ConnectionProperties {
  url: string;
  kettledId: string;
  tls: string;
}

export interface Account {
  user: string;
  password: string;
}

export interface StateProperties {
  connection: string;
  topic: DocumentName | 'availability';
  /** A dotted path; empty for the whole. */
  field: string;
  sendAtStart: boolean;
  nullWhenOffline: boolean;
}

export interface EventProperties {
  connection: string;
  /** Empty for every type, including those of a later kettled. */
  types: EventType[];
}

export interface CommandProperties {
  connection: string;
  /** Empty to take it from `msg.topic`. */
  command: string;
  payload: string;
  payloadType: 'none' | 'msg' | 'json' | 'str' | 'jsonata' | 'env';
  timeout: number | string;
}
