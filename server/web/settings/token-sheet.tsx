import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { Token } from "../api/contract";
import { useHere } from "../shell/scene";
import { type Field, Form, textField, type Values } from "../ui/form";
import { Facts } from "../ui/parts";
import { Sheet } from "../ui/sheet";
import { ShownOnce } from "./frame";

export const READ_ONLY: Field = {
  id: "readOnly",
  label: "Read-only",
  description: "It gets only the tools that change nothing",
  type: { kind: "toggle" },
};

const FORMS = [
  { value: "auto", label: "Compact when there are many" },
  { value: "true", label: "Always compact" },
  { value: "false", label: "Always every tool" },
];

/** The day in this time zone, as a date field has it. */
function dayOf(moment: string): string {
  const date = new Date(moment);

  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** Edits the token, or creates one if none is given. */
export function TokenSheet({ token, onClose }: { token?: Token; onClose(): void }): ReactNode {
  const { id } = useHere().scene;
  const [secret, setSecret] = useState<string>();
  const lastDay = token?.expiresAt ? dayOf(token.expiresAt) : "";

  const fields = [
    textField("name", "Name", { default: token?.name }),
    textField("expiresAt", "Expiry date", {
      type: { kind: "date" },
      required: false,
      default: lastDay,
      description: "Leave empty for no expiry",
    }),
    textField("compact", "Tools over MCP", {
      type: { kind: "select", options: FORMS },
      default: String(token?.compact ?? "auto"),
      description: "In the compact form a client searches for tools, and is not sent them all",
    }),
    { ...READ_ONLY, default: token?.readOnly },
  ];

  async function save({ text, isOn }: Values): Promise<void> {
    const day = text("expiresAt");
    const end = day ? new Date(`${day}T23:59:59`).toISOString() : null;

    const body = {
      name: text("name"),
      readOnly: isOn("readOnly"),
      compact: text("compact") === "auto" ? null : isOn("compact"),
      // An unchanged expiry date keeps its time of day.
      expiresAt: day === lastDay ? undefined : end,
    };

    if (!token) return setSecret((await api("createToken", { id, body })).token);

    await api("changeToken", { id, tokenId: token.id, body });
    onClose();
  }

  return (
    <Sheet title={token ? `Edit ${token.name}` : "New token"} onClose={onClose}>
      {secret ? (
        <ShownOnce text={secret} label="the token" onDone={onClose}>
          <Facts facts={[["Scene ID", <code key={id}>{id}</code>]]} />
        </ShownOnce>
      ) : (
        <Form fields={fields} action={token ? "Save" : "Create token"} submit={save} />
      )}
    </Sheet>
  );
}
