/** The controls for a tool's arguments. */
import { Plus, X } from "lucide-react";
import { createContext, type ReactNode, use } from "react";
import type { Asset } from "../api/contract";
import AssetControl from "../assets/picker/asset-control";
import { Button } from "../ui/button";
import { type ControlAttributes, FieldFrame } from "../ui/field";
import { humanised } from "../ui/format";
import { type Draft, itemsIn, memberIn, membersIn, pathTo, textIn } from "./draft";
import type { Member, Schema, Shape } from "./schema";
import { UploadControl } from "./upload-control";

interface FormState {
  problem?: { field: string; message: string };
  accounts: Asset[];
  /** An item was chosen in the picker, and its account goes with it. */
  chooseAccount(id: string): void;
}

export const FormContext = createContext<FormState>({ accounts: [], chooseAccount() {} });

interface Editing {
  path: string;
  draft: Draft;
  onChange(draft: Draft): void;
}

interface FieldProps extends Editing {
  shape: Shape;
  label: string;
  isRequired: boolean;
}

export function Members({
  members,
  path,
  draft,
  onChange,
}: Editing & { members: Member[] }): ReactNode {
  return members.map(({ name, isRequired, shape }) => (
    <Field
      key={name}
      shape={shape}
      label={isAccount(pathTo(path, name), shape) ? "Account" : labelOf(name, shape.schema)}
      isRequired={isRequired}
      path={pathTo(path, name)}
      draft={memberIn(draft, name)}
      onChange={(member) => onChange({ ...membersIn(draft), [name]: member })}
    />
  ));
}

function labelOf(name: string, { title }: Schema): string {
  return title || humanised(name) || name;
}

function isAccount(path: string, { kind }: Shape): boolean {
  return path === "accountId" && kind === "choice";
}

function Field(props: FieldProps): ReactNode {
  const { shape, label, isRequired, ...editing } = props;
  const form = use(FormContext);
  const problem = form.problem?.field === editing.path ? form.problem.message : undefined;
  // The account's description lists ids, for a model.
  const description = isAccount(editing.path, shape) ? undefined : shape.schema.description;

  if (shape.kind !== "object" && shape.kind !== "list") {
    return (
      <FieldFrame
        label={label}
        isOptional={!isRequired}
        description={description}
        problem={problem}
      >
        {(attributes) => <Control {...props} attributes={attributes} />}
      </FieldFrame>
    );
  }

  return (
    <fieldset className="argument-group" aria-label={label}>
      <div>
        <div className="line">
          <span className="field-label grow">{label}</span>
          {!isRequired && <span className="quiet">Optional</span>}
        </div>
        {description && <p className="quiet">{description}</p>}
        {problem && (
          <p className="field-problem" role="alert">
            {problem}
          </p>
        )}
      </div>

      {shape.kind === "object" ? (
        <Members members={shape.members} {...editing} />
      ) : (
        <Items {...props} shape={shape.item} />
      )}
    </fieldset>
  );
}

function Items({ shape, label, path, draft, onChange }: FieldProps): ReactNode {
  const items = itemsIn(draft);

  return (
    <>
      {items.map((item, index) => (
        <div key={index} className="argument-item">
          <Field
            shape={shape}
            label={`${label} ${index + 1}`}
            isRequired
            path={`${path}[${index}]`}
            draft={item}
            onChange={(changed) => onChange(items.with(index, changed))}
          />
          <Button
            kind="plain"
            icon={X}
            label={`Remove ${label} ${index + 1}`}
            onClick={() => onChange(items.toSpliced(index, 1))}
          />
        </div>
      ))}

      <div>
        <Button
          small
          icon={Plus}
          aria-label={`Add to ${label}`}
          onClick={() => onChange([...items, undefined])}
        >
          Add
        </Button>
      </div>
    </>
  );
}

const INPUT_TYPES: Partial<Record<Shape["kind"], string>> = {
  date: "date",
  moment: "datetime-local",
};

function Control({
  shape,
  isRequired,
  draft,
  onChange,
  attributes,
}: FieldProps & { attributes: ControlAttributes }): ReactNode {
  const { accounts, chooseAccount } = use(FormContext);
  const { kind, schema } = shape;
  const value = textIn(draft);

  if (shape.kind === "asset") {
    return (
      <AssetControl
        {...attributes}
        assetType={shape.assetType}
        value={value}
        onChange={(id, item) => {
          onChange(id);
          if (item?.accountId) chooseAccount(item.accountId);
        }}
      />
    );
  }

  if (kind === "upload") return <UploadControl {...attributes} value={value} onChange={onChange} />;

  const common = {
    ...attributes,
    className: kind === "json" ? "input json" : "input",
    "aria-required": isRequired,
    value,
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
  };

  if (shape.kind === "choice") {
    const unset = schema.default === undefined ? "Not set" : `Default: ${shown(schema.default)}`;

    return (
      <select {...common}>
        {!(isRequired && value) && <option value="">{isRequired ? "Choose…" : unset}</option>}
        {shape.options.map((option, index) => (
          <option key={index} value={JSON.stringify(option)}>
            {accounts.find(({ accountId }) => accountId === option)?.name ?? shown(option)}
          </option>
        ))}
      </select>
    );
  }

  const typed = { ...common, placeholder: hintFor(shape), autoCapitalize: "none" };

  if (kind === "long" || kind === "json")
    return <textarea {...typed} rows={3} spellCheck={false} />;

  // A number is typed as text, since a number field rounds long ones and hides what it cannot read.
  const isUnsigned = kind === "number" && (schema.minimum ?? -1) >= 0;

  return (
    <input
      {...typed}
      type={INPUT_TYPES[kind] ?? "text"}
      inputMode={isUnsigned ? "decimal" : undefined}
      autoComplete="off"
    />
  );
}

function shown(value: unknown): string {
  if (typeof value === "boolean") return value ? "Yes" : "No";

  return typeof value === "string" && value ? value : JSON.stringify(value);
}

function hintFor({ kind, schema }: Shape): string | undefined {
  const { default: fallback, examples = [], minimum, maximum = Infinity } = schema;
  const write = kind === "json" ? JSON.stringify : shown;

  if (fallback !== undefined) return `Default: ${write(fallback)}`;
  if (examples.length > 0) return `For example: ${write(examples[0])}`;
  if (kind === "json") return "JSON";

  return minimum !== undefined && maximum < Number.MAX_SAFE_INTEGER
    ? `${minimum} to ${maximum}`
    : undefined;
}
