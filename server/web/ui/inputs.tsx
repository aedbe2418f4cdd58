import { Switch as BaseSwitch } from "@base-ui/react/switch";
import { Toggle } from "@base-ui/react/toggle";
import { ToggleGroup } from "@base-ui/react/toggle-group";
import { Search } from "lucide-react";
import { type ReactNode, useId } from "react";

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
}

interface Controlled<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
}

export function SearchBox({ label, value, onChange }: Controlled<string>): ReactNode {
  return (
    <div className="search grow">
      <Search />
      <input
        className="input"
        type="search"
        aria-label={label}
        placeholder={label}
        autoCapitalize="none"
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </div>
  );
}

/** A choice among a few options, all visible. */
export function Chips<Value extends string>({
  label,
  choices,
  value,
  onChange,
}: Controlled<Value> & { choices: Choice<Value>[] }): ReactNode {
  // Indexes serve as values, since a toggle's value may not be empty.
  const chosen = String(choices.findIndex((choice) => choice.value === value));

  return (
    <ToggleGroup
      className="chips"
      aria-label={label}
      value={[chosen]}
      onValueChange={([index]) => index && onChange(choices[Number(index)].value)}
    >
      {choices.map((choice, index) => (
        <Toggle key={choice.value} value={String(index)} className="chip one-line">
          {choice.label}
        </Toggle>
      ))}
    </ToggleGroup>
  );
}

/** A choice among many options, as a native select. */
export function Select<Value extends string>({
  label,
  choices,
  value,
  onChange,
  disabled,
}: Controlled<Value> & { choices: Choice<Value>[]; disabled?: boolean }): ReactNode {
  return (
    <select
      className="input"
      aria-label={label}
      value={value}
      disabled={disabled}
      onChange={(event) => onChange(choices[event.target.selectedIndex].value)}
    >
      {choices.map((choice) => (
        <option key={choice.value} value={choice.value}>
          {choice.label}
        </option>
      ))}
    </select>
  );
}

export function Switch({
  label,
  description,
  value,
  onChange,
  disabled,
}: Controlled<boolean> & { description?: string; disabled?: boolean }): ReactNode {
  const id = useId();

  return (
    <div className="line">
      <div className="grow">
        <p id={id} className="field-label">
          {label}
        </p>
        {description && <p className="quiet">{description}</p>}
      </div>
      <BaseSwitch.Root
        className="switch"
        aria-labelledby={id}
        checked={value}
        disabled={disabled}
        onCheckedChange={(checked) => onChange(checked)}
      >
        <BaseSwitch.Thumb className="switch-thumb" />
      </BaseSwitch.Root>
    </div>
  );
}
