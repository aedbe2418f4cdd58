/** The controls that approve or deny a call, or answer its question. */
import { Check, CheckCheck, MessageSquareX } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { api, type RequestOf } from "../api/client";
import type { Call, Question } from "../api/contract";
import { useAll } from "../api/queries";
import { rememberScene } from "../shell/scene";
import { ActionButton } from "../ui/button";
import { type Field, Form, textField } from "../ui/form";
import { Menu } from "../ui/menu";
import { Outside } from "../ui/parts";
import { Notice } from "../ui/states";
import { useAction } from "../ui/use-action";
import { LiveScreen } from "./live-screen";

export function Approval({ call }: { call: Call }): ReactNode {
  const [isGivingReason, setGivingReason] = useState(false);
  const { act } = useAction();
  const scenes = useAll("listScenes", {}).data ?? [];
  const isOwner = scenes.some(({ id, role }) => id === call.sceneId && role === "owner");

  const decide = (body: RequestOf<"decideCall">["body"]): Promise<Call> =>
    api("decideCall", { id: call.id, body });

  const allowAlways = (): Promise<void> =>
    act(() => decide({ decision: "approve", always: true }), {
      confirm: {
        question: "Always allow this tool?",
        details: [`Every agent and chat in this scene will run ${call.tool} without asking.`],
        verb: "Always allow",
      },
    });

  return (
    <div className="call-part">
      {call.toolChange && <ChangeNotice call={call} isOwner={isOwner} />}

      <div className="line decision">
        <div className="answers grow">
          <ActionButton run={() => decide({ decision: "deny" })}>Deny</ActionButton>
          <ActionButton kind="primary" icon={Check} run={() => decide({ decision: "approve" })}>
            Approve
          </ActionButton>
        </div>
        <Menu
          label="More decisions"
          items={[
            isOwner && { label: "Always allow", icon: CheckCheck, onChoose: allowAlways },
            {
              label: "Deny with a reason",
              icon: MessageSquareX,
              onChoose: () => setGivingReason(true),
            },
          ]}
        />
      </div>

      {isGivingReason && (
        <Form
          fields={[textField("reason", "Reason", { description: "The model sees this" })]}
          action="Deny with this reason"
          submit={({ given }) => decide({ decision: "deny", reason: given("reason") })}
        />
      )}
    </div>
  );
}

function ChangeNotice({ call, isOwner }: { call: Call; isOwner: boolean }): ReactNode {
  if (call.toolChange === "allow_withdrawn")
    return (
      <Notice tone="yellow">This tool or its account has changed since it was allowed.</Notice>
    );

  return (
    <Notice tone="yellow">
      This tool was changed by its server, and no owner had accepted the change before this call.{" "}
      {isOwner && (
        <Link href="/tools" onClick={() => rememberScene(call.sceneId)}>
          Review changes
        </Link>
      )}
    </Notice>
  );
}

type Reply = Omit<RequestOf<"answerCall">["body"], "questionId">;

export function Asking({ callId, question }: { callId: string; question: Question }): ReactNode {
  const answer = (reply: Reply): Promise<Call> =>
    api("answerCall", { id: callId, body: { questionId: question.id, ...reply } });

  return (
    <section className="call-part" aria-label="Question">
      <p className="asked">{question.message}</p>

      {question.links && <Links links={question.links} />}
      {question.hasScreen && <LiveScreen callId={callId} />}

      {question.kind === "task" ? (
        <div className="answers">
          <ActionButton kind="primary" icon={Check} run={() => answer({ value: true })}>
            Mark as done
          </ActionButton>
        </div>
      ) : question.kind === "confirm" ? (
        <div className="answers">
          <ActionButton run={() => answer({ value: false })}>No</ActionButton>
          <ActionButton kind="primary" run={() => answer({ value: true })}>
            Yes
          </ActionButton>
        </div>
      ) : (
        <Form
          fields={[fieldFor(question)]}
          action="Send"
          submit={({ text }) => answer({ value: text("value") })}
        />
      )}

      <ActionButton kind="plain" small run={() => answer({ decline: true })}>
        {question.kind === "task" ? "Cancel task" : "Decline to answer"}
      </ActionButton>
    </section>
  );
}

function Links({ links }: { links: NonNullable<Question["links"]> }): ReactNode {
  return (
    <ul className="asked-links">
      {links.map(({ label, url, copy }) => (
        <li key={label + url}>
          <Outside
            href={url}
            onOpen={() => copy && navigator.clipboard?.writeText(copy).catch(() => {})}
          >
            {label}
          </Outside>{" "}
          <span className="quiet">
            {URL.parse(url)?.host}
            {copy && `, and copies “${copy}”`}
          </span>
        </li>
      ))}
    </ul>
  );
}

function fieldFor({ kind, options }: Question): Field {
  if (kind === "choice") return textField("value", "Answer", { type: { kind: "select", options } });

  return kind === "code"
    ? textField("value", "Code", { type: { kind: "secret" }, autoComplete: "one-time-code" })
    : textField("value", "Answer");
}
