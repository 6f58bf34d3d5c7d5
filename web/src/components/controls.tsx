import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';

export type Options<T extends string> = ReadonlyArray<readonly [value: T, label: string, disabled?: boolean]>;

interface ChoiceProps<T extends string> {
  label: string;
  value: T | undefined;
  options: Options<T>;
  onChange(value: NoInfer<T>): void;
}

export function optionsOf<T extends string>(values: readonly T[], labelOf: (value: T) => string = String): Options<T> {
  return values.map((value) => [value, labelOf(value)]);
}

interface IconButtonProps {
  icon: LucideIcon;
  label: string;
  disabled?: boolean;
  onClick(): unknown;
}

export function IconButton({ icon: Icon, label, ...rest }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} {...rest}>
      <Icon size={15} />
    </button>
  );
}

interface FieldProps {
  label: string;
  /** Beside the control, not above it. */
  inline?: boolean;
  hideLabel?: boolean;
}

export function Field(props: FieldProps & { children(id: string): ComponentChildren }): JSX.Element {
  const id = useId();
  return (
    <div class={props.inline ? 'field field-inline' : 'field'}>
      <label for={id} class={props.hideLabel ? 'visually-hidden' : undefined}>
        {props.label}
      </label>
      {props.children(id)}
    </div>
  );
}

export function Select<T extends string>(props: ChoiceProps<T> & FieldProps & { disabled?: boolean }): JSX.Element {
  const { value, options, onChange, disabled, ...field } = props;
  return (
    <Field {...field}>
      {(id) => (
        <select
          id={id}
          value={value}
          disabled={disabled}
          onChange={(event) => onChange(event.currentTarget.value as T)}
        >
          {options.map(([option, label, unavailable]) => (
            <option key={option} value={option} disabled={unavailable}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

type InputProps = FieldProps & { value: string; onValue(value: string): void } & Omit<
    JSX.InputHTMLAttributes<HTMLInputElement>,
    'value' | 'label'
  >;

export function Input({ label, inline, hideLabel, onValue, ...input }: InputProps): JSX.Element {
  return (
    <Field label={label} inline={inline} hideLabel={hideLabel}>
      {(id) => <input id={id} type="text" onInput={(event) => onValue(event.currentTarget.value)} {...input} />}
    </Field>
  );
}

export function Segmented<T extends string>({ label, value, options, onChange }: ChoiceProps<T>): JSX.Element {
  return (
    <fieldset class="segmented" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

interface SwitchProps {
  label: string;
  hideLabel?: boolean;
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): unknown;
}

export function Switch({ label, hideLabel, checked, disabled, onChange }: SwitchProps): JSX.Element {
  return (
    <label class="switch">
      <input
        type="checkbox"
        role="switch"
        checked={checked}
        aria-checked={checked}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      <span class={hideLabel ? 'visually-hidden' : undefined}>{label}</span>
    </label>
  );
}
