import { Ban, Eye, Hand } from "lucide-react";
import type { ReactNode } from "react";
import type { SceneTool } from "../api/contract";
import { Badge } from "../ui/parts";

/** Renders nothing for an allowed tool, which is the usual case. */
export function PolicyMark({ tool }: { tool: SceneTool }): ReactNode {
  if (tool.policy === "allow") return null;

  return tool.policy === "deny" ? (
    <Badge tone="red" icon={Ban}>
      Denied
    </Badge>
  ) : (
    <Badge tone="yellow" icon={Hand}>
      Asks first
    </Badge>
  );
}

export function ReadOnlyMark({ tool }: { tool: SceneTool }): ReactNode {
  return tool.readOnly && <Badge icon={Eye}>Read-only</Badge>;
}
