import { ExternalLink } from "lucide-react";
import { memo, type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { Action, Asset, Call } from "../api/contract";
import { useProviders } from "../api/queries";
import { CallSheet } from "../calls/call-sheet";
import { useHere } from "../shell/scene";
import { ActionButton } from "../ui/button";
import { formatAge, formatMoment, humanised } from "../ui/format";
import { Facts, Logo, Outside } from "../ui/parts";
import { symbolIcon } from "../ui/symbols";
import { AssetMenu } from "./asset-menu";
import { HealthBadge } from "./health";
import { findType } from "./types";
import { useLiveAsset } from "./use-live-asset";

const MOST_FACTS = 6;
const ANSWERS = new Map([
  ["true", "Yes"],
  ["false", "No"],
]);
const MOMENT = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;

export const AssetCard = memo(function AssetCard({ listed }: { listed: Asset }): ReactNode {
  const asset = useLiveAsset(listed);
  const { title, subtitle, body } = asset.display.card;
  const found = findType(useProviders().data ?? [], asset.type);
  const { stale, fetchedAt, error } = asset.freshness ?? {};

  return (
    <article className="card asset-card" aria-label={asset.name}>
      <div className="asset-head">
        {found && <Logo provider={asset.provider} />}
        <div className="grow">
          <h2 className="two-lines">{title}</h2>
          <p className="quiet one-line">
            {[found?.type.name, subtitle].filter(Boolean).join(" · ")}
          </p>
        </div>
        <AssetMenu asset={asset} />
      </div>

      <HealthBadge asset={asset} />
      {body && <p className="asset-body">{body}</p>}
      <Facts facts={factsOf(asset)} />

      {stale && (
        <p className="quiet">
          {fetchedAt ? `Last seen ${formatAge(fetchedAt)}.` : "Could not be checked."}{" "}
          {error?.message}
        </p>
      )}

      {asset.actions.length > 0 && (
        <div className="cluster asset-actions">
          {asset.actions.map((action) => (
            <QuickAction key={action.id} asset={asset} action={action} />
          ))}
        </div>
      )}
    </article>
  );
});

/** The fields that the asset's type declares, or else the scalar values of its preview. */
function factsOf({ display, preview = {} }: Asset): [string, ReactNode][] {
  const shown = (value: string): ReactNode => {
    if (MOMENT.test(value) && !Number.isNaN(Date.parse(value))) return formatMoment(value);

    return (
      <Outside href={value}>
        <span className="two-lines">{ANSWERS.get(value) ?? value}</span>
      </Outside>
    );
  };

  if (display.fields.length > 0)
    return display.fields.map(({ label, value }) => [label, shown(value)]);

  return Object.entries(preview)
    .filter(([, value]) => value !== "" && typeof value !== "object")
    .filter(([, value]) => ![display.card.title, display.card.body].includes(String(value)))
    .slice(0, MOST_FACTS)
    .map(([key, value]) => [humanised(key), shown(String(value))]);
}

function QuickAction({ asset, action }: { asset: Asset; action: Action }): ReactNode {
  const { id: actionId, label, icon, confirm, url } = action;
  const sceneId = useHere().scene.id;
  const [call, setCall] = useState<Call>();

  if (url) {
    return (
      <Outside href={url} className="button small">
        <ExternalLink />
        {label}
      </Outside>
    );
  }

  return (
    <>
      <ActionButton
        small
        icon={icon ? symbolIcon(icon) : undefined}
        confirm={confirm ? { question: confirm, verb: label } : undefined}
        run={async () =>
          setCall(await api("runAction", { id: asset.id, actionId, body: { sceneId } }))
        }
      >
        {label}
      </ActionButton>
      {call && <CallSheet title={asset.name} call={call} onClose={() => setCall(undefined)} />}
    </>
  );
}
