import type { ReactNode } from "react";
import { useSearchParams } from "wouter";
import { CallCard } from "../calls/call-card";
import { useCall, useWaitingCalls } from "../calls/waiting";
import { useHere } from "../shell/scene";
import { formatMoment } from "../ui/format";
import { Page, Section } from "../ui/page";
import { Sheet } from "../ui/sheet";
import { Loaded } from "../ui/states";
import { Log } from "./log";

export default function ActivityPage(): ReactNode {
  const waiting = useWaitingCalls(useHere().scene.id);
  const [parameters, setParameters] = useSearchParams();
  const opened = parameters.get("call");

  return (
    <Page title="Activity">
      {waiting.length > 0 && (
        <Section title="Waiting for you">
          <div className="waiting-calls">
            {waiting.map((call) => (
              <CallCard key={call.id} call={call} />
            ))}
          </div>
        </Section>
      )}

      <Log />

      {opened && (
        <Sheet key={opened} title="Call" onClose={() => setParameters({}, { replace: true })}>
          <OpenedCall id={opened} />
        </Sheet>
      )}
    </Page>
  );
}

function OpenedCall({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useCall(id)}>
      {(call) => (
        <>
          <CallCard call={call} isOpen />
          <p className="quiet">Created {formatMoment(call.createdAt)}</p>
        </>
      )}
    </Loaded>
  );
}
