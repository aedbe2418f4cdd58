import { Collapsible } from "@base-ui/react/collapsible";
import { ChevronDown, Wrench } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api, urlOf } from "../api/client";
import type { Call } from "../api/contract";
import { useAll, useProvider } from "../api/queries";
import { ActionButton } from "../ui/button";
import { formatDuration, formatMoment, toolLabel } from "../ui/format";
import { Code, Facts, Logo, Tile } from "../ui/parts";
import { Problem } from "../ui/states";
import { visibleText } from "../ui/visible-text";
import { Approval, Asking } from "./decisions";
import { Result } from "./result";
import { StatusBadge } from "./status";

interface CallCardProps {
  call: Call;
  /** The running tool's progress text so far. */
  progress?: string;
  /** Whether it starts expanded. A call that waits for a person always does. */
  isOpen?: boolean;
}

/** A call's arguments and result, and the approval or answer that it is waiting for. */
export function CallCard({ call, progress, isOpen = false }: CallCardProps): ReactNode {
  const [isUnfolded, setUnfolded] = useState(isOpen);
  const provider = useProvider(call.provider);
  const isWaiting = call.status === "awaiting_approval";

  return (
    <Collapsible.Root
      className={isWaiting || call.question ? "call waiting" : "call"}
      render={<section aria-label={call.tool} />}
      open={isUnfolded || isWaiting}
      onOpenChange={setUnfolded}
    >
      <Collapsible.Trigger className="row">
        {provider ? <Logo provider={provider.id} size={30} /> : <Tile icon={Wrench} />}
        <span className="grow">
          <strong className="one-line">{toolLabel({ name: call.tool })}</strong>
          <span className="quiet one-line">
            {[provider?.name, call.accountName].filter(Boolean).join(" · ")}
          </span>
        </span>
        <StatusBadge status={call.status} />
        {!isWaiting && <ChevronDown className="fold" />}
      </Collapsible.Trigger>

      <Collapsible.Panel className="call-part">
        <Details call={call} />
      </Collapsible.Panel>

      {progress && call.status === "running" && (
        <div className="call-part">
          <div className="progress" role="log" aria-label="Progress">
            <pre>{progress}</pre>
          </div>
        </div>
      )}

      {isWaiting && <Approval call={call} />}
      {call.question && <Asking key={call.question.id} callId={call.id} question={call.question} />}

      {call.error && call.status !== "denied" && !isUnfolded && (
        <div className="call-part">
          <p className="field-problem two-lines">{call.error.message}</p>
        </div>
      )}
    </Collapsible.Root>
  );
}

function Details({ call }: { call: Call }): ReactNode {
  const { id, tool, input, assets, expiresAt, durationMs, status, error, result } = call;
  const hasInput = Object.keys(input ?? {}).length > 0;

  return (
    <>
      <Facts
        facts={[
          ["Tool", <code key="tool">{tool}</code>],
          ["Asked by", useCallerName(call)],
          ["Account", status === "awaiting_approval" && call.accountName],
          ["Assets", assets.map(({ name }) => name).join(", ")],
          ["Expires", status === "awaiting_approval" && expiresAt && formatMoment(expiresAt)],
          ["Duration", durationMs !== undefined && formatDuration(durationMs)],
        ]}
      />
      {hasInput && (
        <Code
          label="the arguments"
          heading="Arguments"
          text={visibleText(JSON.stringify(input, null, 2))}
        />
      )}

      <Problem error={error} />
      {call.hasScreenshot && (
        <img
          className="picture"
          src={urlOf("getScreenshot", { id })}
          alt="Screenshot of the page"
        />
      )}
      {result && !error && <Result callId={id} result={result} />}

      {status === "running" && id && (
        <div>
          <ActionButton small run={() => api("cancelCall", { id })}>
            Cancel call
          </ActionButton>
        </div>
      )}
    </>
  );
}

function useCallerName({ sceneId: id, caller }: Call): string | undefined {
  const tokens = useAll("listTokens", { id }, { enabled: caller.kind === "agent" }).data ?? [];
  const members = useAll("listMembers", { id }, { enabled: caller.kind === "person" }).data ?? [];

  return caller.kind === "chat"
    ? "A chat"
    : [...tokens, ...members].find((each) => each.id === caller.id)?.name;
}
