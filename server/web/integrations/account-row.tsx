import { ExternalLink, LogIn } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { Asset, Provider } from "../api/contract";
import { useTools } from "../api/queries";
import { AssetMenu } from "../assets/asset-menu";
import { HealthBadge } from "../assets/health";
import { accountTypeOf } from "../assets/types";
import { useLiveAsset } from "../assets/use-live-asset";
import { useHere } from "../shell/scene";
import { Button } from "../ui/button";
import { counted, errorText } from "../ui/format";
import { ConnectSheet } from "./connect";

export function AccountRow({
  account: listed,
  provider,
}: {
  account: Asset;
  provider: Provider;
}): ReactNode {
  const { scene } = useHere();
  const [isReconnecting, setReconnecting] = useState(false);

  const account = useLiveAsset(listed);

  const failures = useTools(scene.id).data?.failures.filter(
    ({ accountId }) => accountId === account.accountId,
  );
  const failure = failures?.find(({ tool }) => !tool)?.error ?? account.freshness?.error;
  const leftOut = failures?.filter(({ tool }) => tool).length;

  const dashboardUrl = accountTypeOf(provider)?.dashboardUrl;
  const reconnect = (): void => setReconnecting(true);

  return (
    <article className="row account" aria-label={account.name}>
      <div className="grow">
        <strong className="two-lines">{account.display.title}</strong>
        <HealthBadge asset={account} />
        {failure && !account.needsReconnect && account.health?.status !== "red" && (
          <p className="field-problem">{errorText(failure)}</p>
        )}
        {leftOut ? <p className="quiet">{counted(leftOut, "tool")} could not be loaded.</p> : null}
      </div>

      {account.needsReconnect && (
        <Button kind="primary" small onClick={reconnect}>
          Reconnect
        </Button>
      )}
      <AssetMenu
        asset={account}
        more={[
          provider.reconnectMethods.length > 0 && {
            label: account.signedIn ? "Reconnect" : "Sign in",
            icon: LogIn,
            onChoose: reconnect,
          },
          dashboardUrl &&
            /^https?:/.test(dashboardUrl) && {
              label: "Open the dashboard",
              icon: ExternalLink,
              onChoose: () => window.open(dashboardUrl, "_blank", "noopener,noreferrer"),
            },
        ]}
      />

      {isReconnecting && (
        <ConnectSheet
          provider={provider}
          sceneId={scene.id}
          assetId={account.id}
          onClose={() => setReconnecting(false)}
        />
      )}
    </article>
  );
}
