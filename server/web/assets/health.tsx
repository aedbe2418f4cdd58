import {
  CircleAlert,
  CircleCheck,
  CircleDashed,
  type LucideIcon,
  TriangleAlert,
} from "lucide-react";
import type { ReactNode } from "react";
import type { Asset, Health } from "../api/contract";
import { Badge } from "../ui/parts";

const ICONS: Record<Health["status"], LucideIcon> = {
  green: CircleCheck,
  yellow: TriangleAlert,
  red: CircleAlert,
  unknown: CircleDashed,
};

export function healthOf({ available, needsReconnect, health }: Asset): Health | undefined {
  if (!available) return { status: "unknown", reason: "Provider not installed" };

  return needsReconnect ? { status: "red", reason: "Access expired" } : health;
}

export function needsAttention(asset: Asset): boolean {
  return healthOf(asset)?.status === "red";
}

export function HealthBadge({ asset }: { asset: Asset }): ReactNode {
  const health = healthOf(asset);

  return (
    health && (
      <span title={health.reason} className="health">
        <Badge
          tone={health.status === "unknown" ? "neutral" : health.status}
          icon={ICONS[health.status]}
        >
          {health.reason}
        </Badge>
      </span>
    )
  );
}
