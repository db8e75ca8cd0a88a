import { type ReactNode, useEffect, useState } from 'react';
import { api } from '../api/client';
import { usePreview } from '../api/hooks';
import type { Costs, GroupStatus } from '../api/types';
import { isComplete } from '../settings/differences';
import { NumberInput, Switch } from '../ui/fields';
import { figure } from '../ui/format';
import { Failure } from '../ui/states';

const WAYS = { effort: 'From effort', habit: 'From habit', known: 'I know them' };

interface Props {
  estimates: GroupStatus['estimates'];
  /** Null while the answers give none. It must keep its identity. */
  onCosts: (costs: Costs | null) => void;
}

/** Finds the two costs from questions that a person can answer. */
export function CostHelper(props: Props): ReactNode {
  const [way, setWay] = useState<keyof typeof WAYS>('effort');
  return (
    <>
      <Switch label="How to find the costs" options={WAYS} value={way} onChange={setWay} />
      {way === 'effort' && <FromEffort {...props} />}
      {way === 'habit' && <FromHabit {...props} />}
      {way === 'known' && <Known {...props} />}
    </>
  );
}

function useReport(costs: Costs | undefined, onCosts: Props['onCosts']): void {
  useEffect(() => onCosts(costs ?? null), [costs, onCosts]);
}

/** Binds number fields to one object. */
function useNumbers<Name extends string>(
  initial: Record<Name, number>,
): [Record<Name, number>, (name: Name) => { value: number; onChange: (value: number) => void }] {
  const [numbers, setNumbers] = useState(initial);
  return [
    numbers,
    (name) => ({ value: numbers[name], onChange: (value) => setNumbers({ ...numbers, [name]: value }) }),
  ];
}

function FromEffort({ onCosts }: Props): ReactNode {
  const [answers, bind] = useNumbers({
    hours: 16,
    hourlyRate: 80,
    downtimeHours: 1,
    downtimeCostPerHour: 500,
    extraHours: 8,
    extraDowntime: 0,
  });
  const { extraHours, extraDowntime, ...planned } = answers;
  const unplanned = {
    hours: planned.hours + extraHours,
    downtimeHours: planned.downtimeHours + extraDowntime,
  };
  const { data, error, isBehind } = usePreview(
    ['itemised'],
    isComplete(answers) ? { planned, unplanned } : null,
    (body) => api.POST('/api/v1/costs/itemised', { body }),
  );
  useReport(isBehind ? undefined : data?.costs, onCosts);
  return (
    <>
      <div className="fields pairs">
        <NumberInput label="Hours of work in a cycle" hint="Everyone's, with testing" {...bind('hours')} />
        <NumberInput label="Cost of an hour of work" {...bind('hourlyRate')} />
        <NumberInput label="Hours of downtime" {...bind('downtimeHours')} />
        <NumberInput label="Cost of an hour down" {...bind('downtimeCostPerHour')} />
        <NumberInput label="Extra work if unplanned" hint="In hours" {...bind('extraHours')} />
        <NumberInput label="Extra downtime if unplanned" hint="In hours" {...bind('extraDowntime')} />
      </div>
      <Failure error={error} />
      {data && (
        <p>
          A cycle costs <strong>{figure(data.costs.setup)}</strong>, and{' '}
          <strong>{figure(data.costs.disruption)}</strong> more when it is unplanned.
        </p>
      )}
    </>
  );
}

function FromHabit({ estimates: { arrivalsPerDay, meanSeverity }, onCosts }: Props): ReactNode {
  const [habit, bind] = useNumbers({ everyDays: 30, emergenciesPerYear: 2 });
  const { data, error, isBehind } = usePreview(
    ['implied'],
    isComplete(habit) ? { ...habit, arrivalsPerDay, meanSeverity } : null,
    (body) => api.POST('/api/v1/costs/implied', { body }),
  );
  useReport(isBehind ? undefined : data?.costs, onCosts);
  return (
    <>
      <div className="fields pairs">
        <NumberInput label="Days between your cycles today" {...bind('everyDays')} />
        <NumberInput label="Emergency cycles a year" {...bind('emergenciesPerYear')} />
      </div>
      <Failure error={error} />
      {data && <p>{data.explanation}</p>}
    </>
  );
}

function Known({ onCosts }: Props): ReactNode {
  const [costs, bind] = useNumbers({ setup: NaN, disruption: NaN });
  useReport(isComplete(costs) ? costs : undefined, onCosts);
  return (
    <div className="fields pairs">
      <NumberInput label="Setup cost" hint="What every cycle costs" {...bind('setup')} />
      <NumberInput label="Disruption cost" hint="On top, when it is unplanned" {...bind('disruption')} />
    </div>
  );
}
