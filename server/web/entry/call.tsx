import type { ReactNode } from "react";
import type { Call, CallStatus } from "../api/contract";
import { useAll } from "../api/queries";
import { CallCard } from "../calls/call-card";
import { useCall } from "../calls/waiting";
import { sceneLabel } from "../shell/scene";
import { StandalonePage } from "../ui/page";
import { Facts } from "../ui/parts";
import { Problem } from "../ui/states";

const TITLES: Record<CallStatus, string> = {
  awaiting_approval: "Approve this call?",
  awaiting_input: "The tool has a question",
  running: "The call is running",
  succeeded: "The call succeeded",
  failed: "The call failed",
  denied: "The call was denied",
  interrupted: "The call was interrupted",
};

/** The link that an MCP client is given for a call that waits for a person. */
export default function CallPage({ id }: { id: string }): ReactNode {
  const { data: call, error } = useCall(id);

  if (call) return <ShownCall call={call} error={error} />;

  return (
    error && (
      <StandalonePage title="Call not available">
        <Problem error={error} />
      </StandalonePage>
    )
  );
}

function ShownCall({ call, error }: { call: Call; error: Error | null }): ReactNode {
  const { data: scenes = [] } = useAll("listScenes", {});
  const scene = scenes.find(({ id }) => id === call.sceneId);

  return (
    <StandalonePage title={TITLES[call.status] ?? "The call has ended"}>
      <Problem error={error} />
      <Facts facts={[["Scene", scene && sceneLabel(scene, scenes)]]} />
      <CallCard call={call} isOpen />
      {call.finishedAt && (
        <p className="quiet">You can close this page and go back to your client.</p>
      )}
    </StandalonePage>
  );
}
