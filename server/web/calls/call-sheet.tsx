import type { ReactNode } from "react";
import type { Call } from "../api/contract";
import { Sheet } from "../ui/sheet";
import { CallCard } from "./call-card";
import { useCall } from "./waiting";

/** Shows one call, and keeps it updated until it ends. */
export function LiveCall({ call }: { call: Call }): ReactNode {
  return <CallCard call={useCall(call.id, call).data ?? call} isOpen />;
}

export function CallSheet({
  call,
  title,
  onClose,
}: {
  call: Call;
  title: string;
  onClose(): void;
}): ReactNode {
  return (
    <Sheet title={title} onClose={onClose}>
      <LiveCall call={call} />
    </Sheet>
  );
}
