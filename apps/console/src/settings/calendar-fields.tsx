import type { ReactNode } from 'react';
import type { Group } from '../api/types';
import { Choices, Input, NumberInput, optionsOf, Select, Switch } from '../ui/fields';
import { capitalised, DAY_MS, isoDay } from '../ui/format';
import { Card } from '../ui/page';
import type { Draft } from './draft';

type Window = Group['windows'][number];
type Monthly = Exclude<Window['days'], unknown[]>;

const WEEKDAYS: Monthly['weekday'][] = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
];
const NTH = { '1': 'First', '2': 'Second', '3': 'Third', '4': 'Fourth', '5': 'Fifth', '-1': 'Last' };

export function Windows({ draft: { settings, edit } }: { draft: Draft }): ReactNode {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return (
    <Card
      title="Windows"
      lead={
        settings.windows.length > 0
          ? 'A cycle starts only inside one of these.'
          : 'With none, a cycle may start at any time.'
      }
    >
      {settings.windows.map((window, index) => (
        <fieldset key={index} className="part stack" aria-label={`Window ${index + 1}`}>
          <WindowFields
            window={window}
            change={(fields) => edit((next) => (next.windows[index] = { ...window, ...fields }))}
            remove={() => edit((next) => next.windows.splice(index, 1))}
          />
        </fieldset>
      ))}
      <div>
        <button
          type="button"
          onClick={() =>
            edit((next) =>
              next.windows.push({ days: ['saturday'], start: '22:00', durationMinutes: 240, timeZone }),
            )
          }
        >
          Add a window
        </button>
      </div>
      {settings.windows.length > 0 && (
        <Select
          label="When severity fires outside a window"
          options={{ wait: 'Wait for the next window', run: 'Run at once, at the disruption cost' }}
          value={settings.outsideWindow}
          onChange={(value) => edit((next) => (next.outsideWindow = value))}
        />
      )}
    </Card>
  );
}

interface WindowProps {
  window: Window;
  change: (fields: Partial<Window>) => void;
  remove: () => void;
}

function WindowFields({ window, change, remove }: WindowProps): ReactNode {
  const { days } = window;
  const repeat = Array.isArray(days) ? 'weekly' : 'monthly';
  return (
    <>
      <div className="spread">
        <Switch
          label="Repeats"
          options={{ weekly: 'Weekly', monthly: 'Monthly' }}
          value={repeat}
          onChange={(to) =>
            to !== repeat && change({ days: to === 'weekly' ? ['saturday'] : { nth: 2, weekday: 'tuesday' } })
          }
        />
        <button type="button" className="small" onClick={remove}>
          Remove
        </button>
      </div>
      {Array.isArray(days) ? (
        <Choices
          label="Days"
          all={WEEKDAYS}
          chosen={days}
          titleOf={(name) => capitalised(name.slice(0, 3))}
          onChange={(chosen) => change({ days: chosen })}
        />
      ) : (
        <div className="fields">
          <Select
            label="Week"
            options={NTH}
            value={String(days.nth)}
            onChange={(nth) => change({ days: { ...days, nth: Number(nth) as Monthly['nth'] } })}
          />
          <Select
            label="Weekday"
            options={Object.fromEntries(WEEKDAYS.map((name) => [name, capitalised(name)]))}
            value={days.weekday}
            onChange={(weekday) => change({ days: { ...days, weekday } })}
          />
          <NumberInput
            label="Days after it"
            min={undefined}
            step={1}
            value={days.offsetDays ?? 0}
            onChange={(offsetDays) => change({ days: { ...days, offsetDays } })}
          />
        </div>
      )}
      <div className="fields">
        <Input
          label="Opens at"
          type="time"
          required
          value={window.start}
          onChange={({ target }) => change({ start: target.value })}
        />
        <NumberInput
          label="Minutes"
          step={1}
          value={window.durationMinutes}
          onChange={(durationMinutes) => change({ durationMinutes })}
        />
        <Select
          label="Time zone"
          options={optionsOf(['UTC', window.timeZone, ...Intl.supportedValuesOf('timeZone')])}
          value={window.timeZone}
          onChange={(timeZone) => change({ timeZone })}
        />
      </div>
    </>
  );
}

export function Freezes({ draft: { settings, edit }, now }: { draft: Draft; now: number }): ReactNode {
  const midnight = (daysAhead: number): string => `${isoDay(now + daysAhead * DAY_MS)}T00:00:00.000Z`;
  return (
    <Card title="Freezes" lead="No cycle starts during one, even for a deadline.">
      {settings.freezes.map((freeze, index) => {
        const change = (fields: Partial<typeof freeze>): void =>
          edit((next) => (next.freezes[index] = { ...freeze, ...fields }));
        return (
          <fieldset key={index} className="part stack" aria-label={`Freeze ${index + 1}`}>
            <TimeInput label="From (UTC)" value={freeze.from} onChange={(from) => change({ from })} />
            <TimeInput label="Until (UTC)" value={freeze.until} onChange={(until) => change({ until })} />
            <Input
              label="Why"
              value={freeze.reason ?? ''}
              onChange={({ target }) => change({ reason: target.value || undefined })}
            />
            <div>
              <button
                type="button"
                className="small"
                onClick={() => edit((next) => next.freezes.splice(index, 1))}
              >
                Remove
              </button>
            </div>
          </fieldset>
        );
      })}
      <div>
        <button
          type="button"
          onClick={() => edit((next) => next.freezes.push({ from: midnight(1), until: midnight(8) }))}
        >
          Add a freeze
        </button>
      </div>
    </Card>
  );
}

interface TimeProps {
  label: string;
  hint?: string;
  value: string;
  onChange: (value: string) => void;
}

export function TimeInput({ value, onChange, ...labels }: TimeProps): ReactNode {
  return (
    <Input
      {...labels}
      type="datetime-local"
      required
      value={value.slice(0, 16)}
      onChange={({ target }) => onChange(target.value && `${target.value}:00.000Z`)}
    />
  );
}
