/** A form drawn from a list of fields, in the shape in which providers declare theirs. */
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { ApiError } from "../api/client";
import type { FormField } from "../api/contract";
import { Button } from "./button";
import { type ControlAttributes, FieldFrame } from "./field";
import { errorText } from "./format";
import { Switch } from "./inputs";
import { Problem } from "./states";

type Kind = FormField["type"]["kind"] | "email" | "date";

export interface Field extends Omit<FormField, "type"> {
  type: Omit<FormField["type"], "kind"> & { kind: Kind };
  autoComplete?: string;
  /** Draws a control that this form does not know. */
  control?(props: ControlProps): ReactNode;
}

export interface ControlProps extends ControlAttributes {
  value: string;
  onChange(value: string): void;
}

/** What was entered. Every field has a text, and each kind has a reader of its own. */
export interface Values {
  text(id: string): string;
  /** Undefined when the field was left empty. */
  given(id: string): string | undefined;
  isOn(id: string): boolean;
  file(id: string): File | undefined;
}

export function textField(id: string, label: string, rest: Partial<Field> = {}): Field {
  return { id, label, type: { kind: "text" }, required: true, ...rest };
}

interface FormProps {
  fields: Field[];
  /** The label of the submit button. */
  action: string;
  submit(values: Values): Promise<unknown>;
  /** Between the fields and the button. */
  children?: ReactNode;
}

export function Form({ fields, action, submit, children }: FormProps): ReactNode {
  const [entered, setEntered] = useState<Record<string, string | File | undefined>>({});
  const { mutate, isPending, error } = useMutation({ mutationFn: submit });

  const text = (id: string): string => {
    const value = entered[id] ?? fields.find((field) => field.id === id)?.default ?? "";

    return value instanceof File ? "" : String(value);
  };

  const values: Values = {
    text,
    given: (id) => text(id) || undefined,
    isOn: (id) => text(id) === "true",
    file: (id) => (entered[id] instanceof File ? entered[id] : undefined),
  };

  const body = error instanceof ApiError ? error.body : undefined;
  const problemWith = ({ id }: Field): string | undefined =>
    body?.fieldErrors?.[id] ?? (body?.field === id ? errorText(body) : undefined);

  return (
    <form
      className="form"
      onSubmit={(event) => {
        event.preventDefault();
        // React would bubble the event to the form that opened this form's sheet.
        event.stopPropagation();
        if (!isPending) mutate(values, { onSuccess: () => setEntered({}) });
      }}
    >
      {fields.map((field) => (
        <FieldRow
          key={field.id}
          field={field}
          value={text(field.id)}
          problem={problemWith(field)}
          onChange={(value) => setEntered({ ...entered, [field.id]: value })}
        />
      ))}
      {children}
      {!fields.some(problemWith) && <Problem error={error} />}

      <Button type="submit" kind="primary" isBusy={isPending}>
        {action}
      </Button>
    </form>
  );
}

interface RowProps {
  field: Field;
  value: string;
  onChange(value: string | File | undefined): void;
}

function FieldRow({ problem, ...row }: RowProps & { problem?: string }): ReactNode {
  const { label, description, required, type, control } = row.field;

  if (type.kind === "toggle") {
    return (
      <Switch
        label={label}
        description={problem ?? description}
        value={row.value === "true"}
        onChange={(isOn) => row.onChange(String(isOn))}
      />
    );
  }

  return (
    <FieldFrame label={label} isOptional={!required} description={description} problem={problem}>
      {(attributes) =>
        control?.({ ...attributes, value: row.value, onChange: row.onChange }) ?? (
          <Control {...row} {...attributes} />
        )
      }
    </FieldFrame>
  );
}

const INPUT_TYPES: Partial<Record<Kind, string>> = {
  secret: "password",
  email: "email",
  url: "url",
  date: "date",
  number: "number",
};

function Control({
  field,
  value,
  onChange,
  ...attributes
}: RowProps & ControlAttributes): ReactNode {
  const { kind, placeholder, multiline, options, min, max, integer } = field.type;
  const plain = { ...attributes, className: "input", name: field.id, required: field.required };

  if (kind === "file")
    return <input {...plain} type="file" onChange={(event) => onChange(event.target.files?.[0])} />;

  const common = {
    ...plain,
    value,
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
  };

  if (kind === "select") {
    return (
      <select {...common}>
        {field.default === undefined && <option value="">Choose…</option>}
        {options?.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </select>
    );
  }

  if (kind === "multiline" || multiline)
    return <textarea {...common} rows={4} placeholder={placeholder} spellCheck={false} />;

  return (
    <input
      {...common}
      {...(kind === "number" && { min, max, step: integer ? 1 : "any" })}
      type={INPUT_TYPES[kind] ?? "text"}
      placeholder={placeholder}
      // Browsers ignore "off" on a password, and would offer the console's own for a service's key.
      autoComplete={field.autoComplete ?? (kind === "secret" ? "new-password" : "off")}
      autoCapitalize="none"
    />
  );
}
