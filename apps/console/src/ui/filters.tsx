import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { type Entered, Input, submitted } from './fields';
import { DAY_MS, isoDay } from './format';

/** The named parameters of the URL. */
export function useFilters<Name extends string>(...names: Name[]): Partial<Record<Name, string>> {
  const [search] = useSearchParams();
  const given = names.flatMap((name) => (search.get(name) ? [[name, search.get(name)]] : []));
  return Object.fromEntries(given) as Partial<Record<Name, string>>;
}

/** A form whose named controls become the URL's parameters. */
export function FilterForm({ filters, children }: { filters: Entered; children: ReactNode }): ReactNode {
  const [, setSearch] = useSearchParams();
  const apply = (entered: Entered): void =>
    setSearch(entered as Record<string, string>, { preventScrollReset: true });
  return (
    <form
      className="filters"
      role="search"
      onSubmit={submitted(apply)}
      // The controls follow the URL, as after Back, without being rebuilt under the keyboard's focus.
      ref={(form) => {
        const shown = JSON.stringify(filters);
        if (!form || form.dataset.shown === shown) return;
        form.dataset.shown = shown;
        for (const control of form.querySelectorAll<HTMLInputElement>('[name]'))
          control.value = filters[control.name] ?? '';
      }}
    >
      {children}
      <div className="row">
        <button className="primary">Apply</button>
        {Object.keys(filters).length > 0 && (
          <button type="button" onClick={() => apply({})}>
            Clear
          </button>
        )}
      </div>
    </form>
  );
}

export function DayRange(): ReactNode {
  return (
    <>
      <Input label="From" name="from" type="date" max="9998-12-31" />
      <Input label="To" name="to" type="date" max="9998-12-31" />
    </>
  );
}

/** A person's "to" includes that day, and the API's does not. */
export function dayAfter(to: string | undefined): string | undefined {
  const time = Date.parse(to ?? '');
  return Number.isNaN(time) ? to : isoDay(time + DAY_MS);
}
