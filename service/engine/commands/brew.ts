import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { command } from '../../api/command.js';
import type { Command } from '../../api/command.js';
import { Refusal } from '../../api/errors.js';
import { PROMPT_CHOICES } from '../../api/types.js';
import { Brew } from '../../core/brew/brew.js';
import { needsOf } from '../../core/brew/needs.js';
import { BREW_START } from '../../core/brew/progress.js';
import { LONGEST_DELAY_MINUTES } from '../../core/brew/schedule.js';
import { minutesToMs } from '../../core/brew/steps.js';
import { numberValue, switchValue, textValue } from '../../core/units/values.js';
import { msUntilHeating } from '../delay.js';
import type { Engine } from '../engine.js';
import { NO_INPUT, becomeIdle, requireIdle } from './shared.js';
import { readReadyTime } from './time.js';

const startInput = z.strictObject({
  delayMinutes: numberValue(0, LONGEST_DELAY_MINUTES).optional(),
  readyAt: textValue(40).optional(),
});

function startBrew(engine: Engine, { delayMinutes = 0, readyAt }: z.output<typeof startInput>): unknown {
  const { controller, clock } = engine;
  requireIdle(engine);
  const schedule = engine.schedule();
  if (!schedule) throw new Refusal('wrong-state', 'No schedule is loaded. Send recipe/load or schedule/set first.');
  if (readyAt !== undefined && delayMinutes > 0)
    throw new Refusal('invalid', 'Give delayMinutes or readyAt, not both.');
  if ((readyAt !== undefined || delayMinutes > 0) && !engine.settings().brew.allowDelay) {
    throw new Refusal('forbidden', 'A delayed start is switched off. Set brew.allowDelay, or start without a delay.');
  }
  const readyAtMs =
    readyAt === undefined ? null : readReadyTime(readyAt, clock.wallMs(), minutesToMs(LONGEST_DELAY_MINUTES));
  const brew = new Brew({ ...BREW_START, id: randomUUID(), schedule, readyAtMs }, controller);
  const alarm = controller.safety.inTheWayOf(needsOf(brew.runner, 0));
  if (alarm)
    throw new Refusal('wrong-state', `The brew cannot start while the ${alarm.id} alarm stands. ${alarm.text}`);
  const delayMs =
    readyAtMs === null
      ? minutesToMs(delayMinutes)
      : Math.max(0, msUntilHeating(controller, brew, readyAtMs - clock.wallMs()));
  brew.runner.ledger.drift({ delayMs });
  brew.runner.recompile();
  controller.forgetVolumes();
  controller.activity = brew;
  brew.runner.begin();
  if (readyAtMs !== null && !clock.wallKnown()) {
    controller.emit({
      type: 'warning',
      id: 'time-unknown',
      text: `Nothing vouches for the time of day, which kettled takes to be ${new Date(clock.wallMs()).toString()}. If that is wrong, send time/set.`,
    });
  }
  return { name: schedule.name, delayMinutes: Math.round(delayMs / 600) / 100 };
}

export function brewCommands(engine: Engine): Command[] {
  const brew = (): Brew => {
    const { brew: running } = engine.controller;
    if (!running?.session)
      throw new Refusal(
        'wrong-state',
        `No brew is in progress: kettled is at ${engine.phase().stage}. Send brew/start first.`,
      );
    return running;
  };
  const simple = (name: string, description: string, run: () => void): Command =>
    command({ name, description, input: NO_INPUT, run });
  return [
    command({
      name: 'brew/start',
      description:
        'Starts the loaded schedule: now, after a delay, or so that the strike water is ready at `"07:00"` or an ISO time.',
      payload: '{"delayMinutes"?, "readyAt"?}',
      bare: 'delayMinutes',
      input: startInput,
      run: (input) => startBrew(engine, input),
    }),
    command({
      name: 'brew/confirm',
      description:
        'Answers the open prompt, with its first choice by default. `resume` and `sparge-water` need `prompt` or `choice`.',
      payload: '{"prompt"?, "choice"?}',
      bare: 'choice',
      input: z.strictObject({ prompt: textValue(40).optional(), choice: textValue(40).optional() }),
      run({ prompt, choice }) {
        // A bare value may be the prompt's name as well as a choice.
        const namesPrompt = prompt === undefined && choice !== undefined && Object.hasOwn(PROMPT_CHOICES, choice);
        const answer = namesPrompt ? brew().confirm(choice) : brew().confirm(prompt, choice);
        if (engine.controller.brew?.discarded) becomeIdle(engine, 'The brew was discarded.');
        return answer;
      },
    }),
    simple('brew/pause', 'Stops the timer, the heat and the pump. In the boil it stops the timer only.', () =>
      brew().pause(),
    ),
    simple('brew/resume', 'Ends a pause.', () => brew().resume()),
    simple('brew/skip', 'Goes on to the next step. Additions that it passes are announced at once.', () =>
      brew().skip(),
    ),
    command({
      name: 'brew/extend',
      description: 'Lets this step run on past its time, until it is skipped or the extension is taken off.',
      payload: '{"on"?}',
      bare: 'on',
      input: z.strictObject({ on: switchValue.default(true) }),
      run: ({ on }) => brew().extend(on),
    }),
    simple('brew/abort', 'Ends the brew for good.', () => {
      brew();
      becomeIdle(engine, 'The brew was aborted.');
    }),
    command({
      name: 'addition/ack',
      description: 'Marks an addition as added; by default, all that are due.',
      payload: '{"id"?}',
      bare: 'id',
      input: z.strictObject({ id: textValue(40).optional() }),
      run: ({ id }) => ({ added: (engine.controller.brew ?? brew()).runner.additions.acknowledge(id) }),
    }),
  ];
}
