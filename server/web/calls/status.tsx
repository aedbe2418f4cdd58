import {
  Ban,
  Check,
  CircleHelp,
  CirclePause,
  Hand,
  LoaderCircle,
  type LucideIcon,
  X,
} from "lucide-react";
import type { ReactNode } from "react";
import type { CallStatus } from "../api/contract";
import type { Tone } from "../ui/states";

export const STATUSES: Record<CallStatus, { label: string; tone: Tone; icon: LucideIcon }> = {
  awaiting_approval: { label: "Needs approval", tone: "yellow", icon: Hand },
  awaiting_input: { label: "Needs input", tone: "yellow", icon: CircleHelp },
  running: { label: "Running", tone: "accent", icon: LoaderCircle },
  succeeded: { label: "Done", tone: "green", icon: Check },
  failed: { label: "Failed", tone: "red", icon: X },
  denied: { label: "Denied", tone: "neutral", icon: Ban },
  interrupted: { label: "Interrupted", tone: "yellow", icon: CirclePause },
};

export function StatusBadge({ status }: { status: CallStatus }): ReactNode {
  const { label, tone, icon: Icon } = STATUSES[status];

  return (
    <span className={`badge tone-${tone}`}>
      <Icon className={status === "running" ? "spin" : undefined} />
      {label}
    </span>
  );
}
