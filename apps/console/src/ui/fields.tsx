import { type ComponentProps, type ReactNode, type SubmitEvent, useId, useState } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

interface FieldProps extends Labelled {
  children: (control: { id: string; 'aria-describedby'?: string }) => ReactNode;
}

function Field({ label, hint, children }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? `${id}hint` : undefined })}
      {hint && <small id={`${id}hint`}>{hint}</small>}
    </div>
  );
}

export function Input({ label, hint, ...input }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <input autoComplete="off" {...control} {...input} />}
    </Field>
  );
}

export function NameInput(props: Labelled & ComponentProps<'input'>): ReactNode {
  const rule = 'Letters, digits, dots, dashes and underscores';
  return <Input name="name" required pattern="[A-Za-z0-9][A-Za-z0-9._\-]{0,63}" title={rule} {...props} />;
}

export function Reason({ required }: { required?: boolean }): ReactNode {
  const hint = `${required ? 'It' : 'Optional. It'} goes into the audit log.`;
  return <Input label="Reason" name="reason" required={required} pattern=".*\S.*" hint={hint} />;
}

interface SelectProps<Value extends string> extends Labelled {
  /** Each value with its title. */
  options: Partial<Record<Value, string>>;
  name?: string;
  value?: Value;
  defaultValue?: Value;
  onChange?: (value: Value) => void;
}

export function Select<Value extends string>(props: SelectProps<Value>): ReactNode {
  const { label, hint, options, onChange, ...select } = props;
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <select {...control} {...select} onChange={({ target }) => onChange?.(target.value as Value)}>
          {Object.entries<string | undefined>(options).map(([value, title]) => (
            <option key={value} value={value}>
              {title}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function optionsOf(names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, name]));
}

export function Check({ label, ...input }: { label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}

interface ChoicesProps<Value> {
  label: string;
  all: readonly Value[];
  chosen: Value[];
  titleOf?: (value: Value) => string;
  onChange: (chosen: Value[]) => void;
}

export function Choices<Value extends string>(props: ChoicesProps<Value>): ReactNode {
  const { label, all, chosen, titleOf = String, onChange } = props;
  return (
    <fieldset className="choices">
      <legend>{label}</legend>
      {all.map((value) => (
        <Check
          key={value}
          label={titleOf(value)}
          checked={chosen.includes(value)}
          onChange={({ target }) =>
            onChange(target.checked ? [...chosen, value] : chosen.filter((other) => other !== value))
          }
        />
      ))}
    </fieldset>
  );
}

interface SwitchProps<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  onChange: (value: Value) => void;
}

/** A few alternatives, all in sight. */
export function Switch<Value extends string>({
  label,
  options,
  value,
  onChange,
}: SwitchProps<Value>): ReactNode {
  return (
    <div className="switch" role="group" aria-label={label}>
      {Object.entries<string>(options).map(([option, title]) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={() => onChange(option as Value)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}

interface ParsedProps<Value> extends Labelled, Omit<ComponentProps<'input'>, 'value' | 'onChange'> {
  value: Value;
  onChange: (value: Value) => void;
}

/** Keeps what was typed, such as "1." or "a, ", for as long as it still means `value`. */
export function ParsedInput<Value>(
  props: ParsedProps<Value> & { parse: (text: string) => Value; print: (value: Value) => string },
): ReactNode {
  const { value, onChange, parse, print, ...input } = props;
  const [typed, setTyped] = useState(print(value));
  return (
    <Input
      {...input}
      value={print(parse(typed)) === print(value) ? typed : print(value)}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(parse(target.value));
      }}
    />
  );
}

const NUMERIC = { type: 'number', step: 'any', min: 0 };

function printNumber(value: number | undefined): string {
  return value === undefined || Number.isNaN(value) ? '' : String(value);
}

/** Gives NaN while it is empty. */
export function NumberInput(props: ParsedProps<number>): ReactNode {
  return <ParsedInput {...NUMERIC} required {...props} parse={parseFloat} print={printNumber} />;
}

export function OptionalNumberInput(props: ParsedProps<number | undefined>): ReactNode {
  const parse = (text: string): number | undefined => (text === '' ? undefined : parseFloat(text));
  return <ParsedInput {...NUMERIC} {...props} parse={parse} print={printNumber} />;
}

export function splitList(text: string): string[] {
  return text.split(',').flatMap((part) => part.trim() || []);
}

export function ListInput(props: ParsedProps<string[]>): ReactNode {
  return <ParsedInput {...props} parse={splitList} print={(list) => list.join(', ')} />;
}

/** What a form's named controls hold, trimmed. Empty ones are left out. */
export type Entered = Partial<Record<string, string>>;

export function submitted(handle: (entered: Entered) => void): (event: SubmitEvent<HTMLFormElement>) => void {
  return (event) => {
    event.preventDefault();
    // React passes a dialog's events up to a form around its button.
    event.stopPropagation();
    const filled = [...new FormData(event.currentTarget)].flatMap(([name, value]) =>
      typeof value === 'string' && value.trim() ? [[name, value.trim()] as const] : [],
    );
    handle(Object.fromEntries(filled));
  };
}
