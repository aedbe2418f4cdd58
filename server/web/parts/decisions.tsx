import { type ReactNode, useId, useState } from "react";
import { api } from "../api";
import type { Call, Question } from "../contract";
import { type Field, Form, textField } from "./form";
import { Action } from "./layout";

export function Approval({ call, isOwner }: { call: Call; isOwner: boolean }): ReactNode {
  const reasonId = useId();
  const [reason, setReason] = useState("");
  const decide = (verdict: object): Promise<Call> =>
    api("POST", `/calls/${call.id}/approval`, verdict);

  return (
    <>
      <Action primary run={() => decide({ decision: "approve" })}>
        Approve
      </Action>
      {isOwner && (
        <Action
          confirm={`Every agent and chat in this scene will run ${call.tool} without asking.`}
          run={() => decide({ decision: "approve", always: true })}
        >
          Always allow
        </Action>
      )}

      <div className="field">
        <label htmlFor={reasonId}>Reason to deny (optional)</label>
        <input
          id={reasonId}
          value={reason}
          maxLength={1_000}
          onChange={(event) => setReason(event.target.value)}
        />
      </div>
      <Action run={() => decide({ decision: "deny", reason: reason.trim() || undefined })}>
        Deny
      </Action>
    </>
  );
}

export function Asking({ callId, question }: { callId: string; question: Question }): ReactNode {
  const answer = (reply: object): Promise<Call> =>
    api("POST", `/calls/${callId}/answer`, { questionId: question.id, ...reply });

  return (
    <section className="card" aria-label="Question">
      <p>{question.message}</p>
      {question.kind === "confirm" ? (
        <>
          <Action primary run={() => answer({ value: true })}>
            Yes
          </Action>
          <Action run={() => answer({ value: false })}>No</Action>
        </>
      ) : (
        <Form
          fields={[fieldFor(question)]}
          action="Send"
          submit={({ value = "" }) => answer({ value })}
        />
      )}
      <Action run={() => answer({ decline: true })}>Decline to answer</Action>
    </section>
  );
}

function fieldFor({ kind, options }: Question): Field {
  if (kind === "choice") return textField("value", "Answer", { type: { kind: "select", options } });

  return kind === "code"
    ? textField("value", "Code", { type: { kind: "secret" }, autoComplete: "one-time-code" })
    : textField("value", "Answer");
}
