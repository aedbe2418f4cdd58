import type { ReactNode } from "react";
import { useLocation } from "wouter";
import { useApi, useProvider } from "../api/queries";
import { Connect } from "../integrations/connect";
import { LinkButton } from "../ui/button";
import { StandalonePage } from "../ui/page";
import { Problem } from "../ui/states";

/** The page that a failed call links to when its account's sign-in has expired. */
export default function ReconnectPage({ assetId }: { assetId: string }): ReactNode {
  const { data: account, error } = useApi("getAsset", { id: assetId });
  const provider = useProvider(account?.provider);
  const [, navigate] = useLocation();
  const back = `/connect/${account?.provider ?? ""}`;

  return (
    <StandalonePage title={account ? `Reconnect ${account.name}` : "Reconnect"}>
      <Problem error={error} />
      {account && provider && (
        <>
          <p>
            {account.needsReconnect
              ? "Access expired. Sign in with the same account to keep your pinned assets."
              : "This account is connected."}
          </p>
          <Connect
            provider={provider}
            sceneId={account.sceneId}
            assetId={account.id}
            onConnected={() => navigate(back)}
          />
        </>
      )}
      <LinkButton kind="plain" href={back}>
        View integration
      </LinkButton>
    </StandalonePage>
  );
}
