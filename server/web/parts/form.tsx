import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useId } from "react";
import { ApiError } from "../api";
import type { FormField } from "../contract";
import { Problem } from "./layout";

/** A field of the API's forms, or one of the console's own. */
export interface Field extends FormField {
  autoComplete?: string;
}

/** Empty fields are left out. */
export type Values = Record<string, string | boolean | File>;

export function textField(id: string, label: string, rest: Partial<Field> = {}): Field {
  return { id, label, type: { kind: "text" }, required: true, ...rest };
}

export const EMAIL = textField("email", "Email", {
  type: { kind: "email" },
  autoComplete: "username",
});

export const NEW_PASSWORD = textField("password", "New password", {
  type: { kind: "secret" },
  autoComplete: "new-password",
  description: "At least 8 characters",
});

interface FormProps {
  fields: Field[];
  action: string;
  submit(values: Values): Promise<unknown>;
}

export function Form({ fields, action, submit }: FormProps): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: submit });

  const body = error instanceof ApiError ? error.body : undefined;
  const problemWith = ({ id }: Field): string | undefined =>
    body?.fieldErrors?.[id] ??
    (body?.field === id ? [body.message, body.suggestion].filter(Boolean).join(" ") : undefined);

  function send(form: HTMLFormElement): void {
    const data = new FormData(form);
    const values = fields.map(({ id, type }) => [
      id,
      type.kind === "toggle" ? data.has(id) : data.get(id),
    ]);

    // A file input with nothing chosen gives a file with no name.
    const given = values.filter(([, value]) => (value instanceof File ? value.name : value) !== "");

    mutate(Object.fromEntries(given), {
      onSuccess: () => form.reset(),
    });
  }

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        send(event.currentTarget);
      }}
    >
      {fields.map((field) => (
        <FieldRow key={field.id} field={field} problem={problemWith(field)} />
      ))}
      {!fields.some(problemWith) && <Problem error={error} />}
      <button type="submit" className="primary" disabled={isPending}>
        {action}
      </button>
    </form>
  );
}

function FieldRow({ field, problem }: { field: Field; problem?: string }): ReactNode {
  const id = useId();
  const note = problem ?? field.description;

  return (
    <div className={field.type.kind === "toggle" ? "field toggle" : "field"}>
      <label htmlFor={id}>{field.label}</label>
      <Control
        field={field}
        id={id}
        aria-invalid={Boolean(problem)}
        aria-describedby={note && `${id}-note`}
      />
      {note && (
        <p id={`${id}-note`} className={problem ? "problem" : "quiet"} role={problem && "alert"}>
          {note}
        </p>
      )}
    </div>
  );
}

const INPUT_TYPES: Record<string, string> = {
  secret: "password",
  email: "email",
  url: "url",
  date: "date",
  file: "file",
};

function Control({
  field,
  ...attributes
}: {
  field: Field;
  id: string;
  "aria-invalid": boolean;
  "aria-describedby"?: string;
}): ReactNode {
  const { kind, placeholder, multiline, options } = field.type;
  if (kind === "toggle")
    return (
      <input
        {...attributes}
        name={field.id}
        type="checkbox"
        defaultChecked={field.default === true}
      />
    );

  const common = {
    ...attributes,
    name: field.id,
    required: field.required,
    defaultValue: field.default?.toString(),
  };

  if (kind === "select") {
    return (
      <select {...common}>
        {field.default === undefined && <option value="" />}
        {options?.map(({ value, label }) => (
          <option key={value} value={value}>
            {label}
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
      type={INPUT_TYPES[kind] ?? "text"}
      placeholder={placeholder}
      autoComplete={field.autoComplete ?? "off"}
      autoCapitalize="none"
    />
  );
}
