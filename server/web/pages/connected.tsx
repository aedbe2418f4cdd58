/** The two ends of a sign-in at a service: where it returns, and where a lapsed one begins again. */
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link, useSearchParams } from "wouter";
import { api, useGet, useList } from "../api";
import type { Asset, Authorization, Provider } from "../contract";
import { Connect } from "../parts/connect";
import { Action, Problem, Sheet } from "../parts/layout";

const STALE = {
  code: "authorization_expired",
  message: "This sign-in has expired, or was finished already.",
  suggestion: "Begin again.",
};

async function beginWider({ provider, sceneId, shareWith }: Authorization): Promise<void> {
  const request = { sceneId, type: "account", action: "create", method: "oauth", shareWith };

  location.assign(
    (await api<Authorization>("POST", `/providers/${provider}/crud`, request)).authorizationUrl ??
      "/",
  );
}

function BackLink(): ReactNode {
  return (
    <Link href="/" replace className="button">
      Go to accounts
    </Link>
  );
}

export function ConnectedPage(): ReactNode {
  const [parameters] = useSearchParams();
  const [id, code] = [parameters.get("authorization"), parameters.get("code")];

  // The words come from the server and never from the address, which anyone can write.
  const { data, error } = useQuery({
    queryKey: ["redeem", id],
    queryFn: () =>
      api<Authorization>(
        "POST",
        `/authorizations/${id}/${code ? "redeem" : "poll"}`,
        code ? { code } : undefined,
      ),
    enabled: /^\w+$/.test(id ?? ""),
    staleTime: "static",
  });

  if (data?.status === "connected") {
    return (
      <Sheet title="Connected">
        <p role="status">{data.asset?.name} is ready to use.</p>
        <BackLink />
      </Sheet>
    );
  }

  if (/^\w+$/.test(id ?? "") && !data && !error) return <Sheet title="Connecting…" />;

  return (
    <Sheet title="Nothing was connected">
      <Problem error={error ?? data?.error ?? STALE} />
      {data?.shareWith && (
        <Action primary run={() => beginWider(data)}>
          Sign in again, for both
        </Action>
      )}
      <BackLink />
    </Sheet>
  );
}

export function ReconnectPage({ assetId }: { assetId: string }): ReactNode {
  const { data: account, error } = useGet<Asset>(`/assets/${encodeURIComponent(assetId)}`);
  const provider = useList<Provider>("/providers").data?.find(({ id }) => id === account?.provider);

  return (
    <Sheet title={account ? `Reconnect ${account.name}` : "Reconnect"}>
      <Problem error={error} />
      {account && provider && (
        <>
          <p>
            {account.needsReconnect
              ? "Its access has ended. Sign in as the same account, and all that is pinned stays."
              : "This account is connected."}
          </p>
          <Connect provider={provider} sceneId={account.sceneId} assetId={account.id} />
        </>
      )}
      <BackLink />
    </Sheet>
  );
}
