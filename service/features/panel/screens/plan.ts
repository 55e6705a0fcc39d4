// The plan, and what can be done with one of its steps: edit it, go to it, or start there.
import type { PlanStep } from '../../../api/types.js';
import { valuesOf } from '../../../core/brew/step-values.js';
import type { StepValue } from '../../../core/brew/step-values.js';
import { round } from '../../../core/units/temperature.js';
import { shortClock } from '../layout.js';
import { degrees, minuteStep, minutesUpTo, show, temperatures } from '../quantity.js';
import type { Facts, Keys, Page } from '../screen.js';
import { confirm, menu, numberEditor } from '../widgets.js';
import type { Item } from '../widgets.js';

/** Numbered, since two steps or two hops may share a name. */
const numbered = (name: string, at: number): string => `${at + 1} ${name}`;

function figuresOf({ target, minutes, status }: PlanStep, { settings }: Facts): string {
  return [
    status !== 'waiting' && status,
    target !== null && degrees(target, settings.display.unit),
    minutes !== null && (minutes < 1000 ? `${round(minutes, minutes < 1 ? 1 : 0)}m` : shortClock(minutes * 60)),
  ]
    .filter(Boolean)
    .join(' ');
}

function valueItem(step: PlanStep, { label, path, kind, value, max }: StepValue, { state, settings }: Facts): Item {
  const quantity = kind === 'minutes' ? { ...minutesUpTo(max), step: minuteStep(value) } : temperatures(1, max);
  const command = `${state.mode === 'auto' ? 'brew/edit' : 'schedule/set'}/${path}`;
  const keys = (chosen: number): Keys => ({ pump: { label: 'Save', send: [command, String(chosen)], close: 1 } });
  return {
    text: label,
    value: show(value, quantity, settings.display.unit),
    open: numberEditor({ title: step.name, note: label, keys }, quantity, value),
  };
}

function jumpItem({ key, name, status }: PlanStep, { state }: Facts): Item {
  if (state.mode !== 'auto')
    return { text: 'Start here', open: confirm(`Start the brew at ${name}?`, ['brew/start', { from: key }]) };
  const [text, question] =
    status === 'now' ? ['Begin it again', `Begin ${name} again?`] : ['Go there', `Go to ${name}?`];
  return { text, open: confirm(question, ['brew/goto', { step: key }]) };
}

const stepPage = ({ key, name }: PlanStep): Page =>
  menu(name, (facts) => {
    const step = facts.plan.steps.find((each) => each.key === key);
    if (!step || !facts.schedule) return [];
    const values = step.status === 'done' ? [] : valuesOf(facts.schedule, key);
    const distinct = (value: StepValue, at: number): StepValue =>
      values.findIndex(({ label }) => label === value.label) < at
        ? { ...value, label: numbered(value.label, at) }
        : value;
    return [...values.map((value, at) => valueItem(step, distinct(value, at), facts)), jumpItem(step, facts)];
  });

const stepItems = (facts: Facts): Item[] =>
  facts.plan.steps.map((step, at) => ({
    text: numbered(step.name, at),
    value: figuresOf(step, facts),
    open: stepPage(step),
  }));

/** It opens at the step that is running. */
export const planMenu: Page = (facts) => {
  const now = facts.plan.steps.findIndex(({ status }) => status === 'now');
  return menu('Plan', stepItems, stepItems(facts)[now]?.text)(facts);
};
