// Runs in the editor. The dialogs and the help are the HTML files beside it.
import type { EditorNodeProperties, EditorRED } from 'node-red';
import { EVENT_TYPES } from '../../../service/api/types.js';
import type { EventType, State } from '../../../service/api/types.js';
import {
  BROKER_URL,
  COMMAND_NAME,
  DEFAULT_TIMEOUT_SECONDS,
  DOCUMENTS,
  KETTLED_ID,
  LONGEST_TIMEOUT_SECONDS,
} from '../shared.js';
import type { Account, CommandProperties, ConnectionProperties, EventProperties, StateProperties } from '../shared.js';
import { COMMANDS } from './commands.js';

declare const RED: EditorRED;

type Paths<Shape> = {
  [Name in keyof Shape & string]: Name | `${Name}.${keyof NonNullable<Shape[Name]> & string}`;
}[keyof Shape & string];

const FIELDS: Paths<State>[] = [
  'temperature',
  'target',
  'stage',
  'mode',
  'summary',
  'step.key',
  'step.kind',
  'power',
  'powerLimit',
  'boiling',
  'paused',
  'holding',
  'prompt',
  'prompt.id',
  'timer.state',
  'timer.remainingSeconds',
  'timer.endsAt',
  'additions',
  'alarms',
  'warnings',
  'probes',
  'outputs.primary',
  'outputs.sparge',
  'outputs.tube',
  'outputs.pump',
  'outputs.waterPump',
  'outputs.chiller',
  'manual.thenOff',
  'estimate.endSeconds',
];

const EVENTS: Record<EventType, string> = {
  stage: 'a new stage begins',
  reached: 'the target is reached',
  prompt: 'the brewer is asked something',
  'addition-soon': 'an addition is a minute away',
  addition: 'an addition or a reminder is due',
  timer: 'a timer starts or ends',
  alarm: 'a fault switched something off',
  warning: 'such as unattended or off-target',
  autotune: 'autotune reports',
  done: 'the brew is over',
  'boil-soon': 'the boil is a few minutes away',
  change: 'the brewer changed the plan',
};

const PALETTE = {
  category: 'kettled',
  color: '#e0a458',
  labelStyle(this: { name?: string }): string {
    return this.name ? 'node_label_italic' : '';
  },
};
const DEFAULTS = { name: { value: '' }, connection: { value: '', type: 'kettled-connection', required: true } };

const input = (name: string): JQuery => $(`#node-input-${name}`);
const isVariable = (value: string): boolean => /^\$\{.+\}$/.test(value);
const matches = (pattern: RegExp) => (value: string) => isVariable(value) || pattern.test(value);

RED.nodes.registerType<EditorNodeProperties & ConnectionProperties, Account>('kettled-connection', {
  category: 'config',
  defaults: {
    name: { value: '' },
    url: { value: 'mqtt://127.0.0.1:1883', validate: matches(BROKER_URL) },
    kettledId: { value: 'brewery', validate: matches(KETTLED_ID) },
    tls: { value: '', type: 'tls-config', required: false },
  },
  credentials: { user: { type: 'text' }, password: { type: 'password' } },
  label() {
    return this.name || `${this.kettledId} at ${this.url.replace(/^\w+:\/\//, '')}`;
  },
});

RED.nodes.registerType<EditorNodeProperties & StateProperties>('kettled-state', {
  ...PALETTE,
  icon: 'kettled-state.svg',
  paletteLabel: 'state',
  inputs: 0,
  outputs: 1,
  defaults: {
    ...DEFAULTS,
    topic: { value: 'state' },
    field: { value: '' },
    sendAtStart: { value: true },
    nullWhenOffline: { value: false },
  },
  label() {
    return this.name || (this.topic !== 'availability' && this.field) || this.topic;
  },
  oneditprepare() {
    input('topic')
      .append([...DOCUMENTS, 'availability'].map((topic) => new Option(topic)))
      .val(this.topic)
      .on('change', () => {
        const topic = input('topic').val();
        $('.kettled-of-document').toggle(topic !== 'availability');
        $('#kettled-fields')
          .empty()
          .append(topic === 'state' ? FIELDS.map((field) => new Option(field)) : []);
      })
      .trigger('change');
  },
});

RED.nodes.registerType<EditorNodeProperties & EventProperties>('kettled-event', {
  ...PALETTE,
  icon: 'kettled-event.svg',
  paletteLabel: 'event',
  inputs: 0,
  outputs: 1,
  defaults: { ...DEFAULTS, types: { value: [] } },
  label() {
    return this.name || this.types.join(', ') || 'every event';
  },
  oneditprepare() {
    for (const type of EVENT_TYPES) {
      const box = $('<input type="checkbox">').val(type).prop('checked', this.types.includes(type));
      $('<label class="kettled-check">')
        .append(box, $('<b>').text(type), $('<span>').text(EVENTS[type]))
        .appendTo('#kettled-types');
    }
  },
  oneditsave() {
    this.types = EVENT_TYPES.filter((type) => $(`#kettled-types [value="${type}"]`).prop('checked'));
  },
});

function offerCommands(names: string[], chosen = String(input('command').val() ?? '')): void {
  const select = input('command').empty().append(new Option('set by msg.topic', ''));
  const groups = new Map<string, JQuery>();
  for (const name of new Set([...Object.keys(COMMANDS), ...names, chosen].filter(Boolean))) {
    const [label = name] = name.split('/');
    const group = groups.get(label) ?? $('<optgroup>').attr({ label }).appendTo(select);
    groups.set(label, group.append(new Option(name)));
  }
  select.val(chosen);
}

function setPayload(type: string, value: string): void {
  input('payload').typedInput('type', type);
  input('payload').typedInput('value', value);
}

function suggestPayload(command: string): void {
  const example = COMMANDS[command] ? COMMANDS[command].example : 'msg.payload';
  if (example === undefined) setPayload('none', '');
  else if (example === 'msg.payload') setPayload('msg', 'payload');
  else setPayload('json', JSON.stringify(example));
}

function isUsablePayload(type: string, value: string): boolean {
  if (type !== 'json') return type === 'none' || type === 'str' || value !== '';
  try {
    JSON.parse(value);
    return true;
  } catch {
    return false;
  }
}

RED.nodes.registerType<EditorNodeProperties & CommandProperties>('kettled-command', {
  ...PALETTE,
  icon: 'kettled-command.svg',
  paletteLabel: 'command',
  inputs: 1,
  outputs: 2,
  outputLabels: ['reply', 'error'],
  defaults: {
    ...DEFAULTS,
    command: { value: 'state/get', validate: (value) => !value || matches(COMMAND_NAME)(value) },
    payloadType: { value: 'none' },
    payload: {
      value: '',
      validate(value) {
        const editing = $('#kettled-about').is(':visible');
        return isUsablePayload(editing ? String(input('payloadType').val()) : this.payloadType, value);
      },
    },
    timeout: {
      value: DEFAULT_TIMEOUT_SECONDS,
      validate: (value) => Number(value) > 0 && Number(value) <= LONGEST_TIMEOUT_SECONDS,
    },
  },
  label() {
    return this.name || this.command || 'command';
  },
  oneditprepare() {
    input('payload').typedInput({
      typeField: '#node-input-payloadType',
      types: [{ value: 'none', label: 'none', hasValue: false }, 'msg', 'json', 'str', 'jsonata', 'env'],
    });
    let chosen = this.command;
    offerCommands([], chosen);
    // The editor also fires `change` on opening, when the saved payload must be left alone.
    input('command').on('change', () => {
      const command = String(input('command').val());
      if (command !== chosen) suggestPayload(command);
      chosen = command;
      const other = command ? "See kettled's command reference for its payload." : 'Any command, such as brew/pause.';
      $('#kettled-about').text(COMMANDS[command]?.about ?? other);
    });
    input('connection').on('change', () => {
      const id = encodeURIComponent(String(input('connection').val()));
      void $.getJSON(`kettled/${id}/commands`, (names: string[]) => offerCommands(names));
    });
  },
});
