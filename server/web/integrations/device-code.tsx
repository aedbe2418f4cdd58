import { useQueryClient } from "@tanstack/react-query";
import { ExternalLink, LoaderCircle } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent } from "react";
import { readAgain } from "../api/cache";
import type { Authorization } from "../api/contract";
import { useApi } from "../api/queries";
import { Button } from "../ui/button";
import { CopyButton, Outside } from "../ui/parts";
import { Problem } from "../ui/states";

interface DeviceCodeProps {
  begun: Authorization;
  onConnected(name: string | undefined): void;
  beginAgain(shareWith?: string): void;
}

export function DeviceCode({ begun, onConnected, beginAgain }: DeviceCodeProps): ReactNode {
  const { id, userCode = "", verificationUrl, verificationUrlComplete } = begun;
  const queries = useQueryClient();

  const { data = begun, error } = useApi(
    "pollAuthorization",
    { id },
    {
      // The person is in another tab meanwhile.
      refetchIntervalInBackground: true,
      refetchInterval: ({ state: { data = begun } }) =>
        data.status === "pending" && (data.intervalSeconds ?? 5) * 1000,
    },
  );

  const finish = useEffectEvent(() => {
    onConnected(data.asset?.name);
    void readAgain(queries);
  });

  useEffect(() => {
    if (data.status === "connected") finish();
  }, [data.status]);

  if (data.status === "failed") {
    return (
      <>
        <Problem error={data.error} />
        <Button onClick={() => beginAgain(data.shareWith)}>
          {data.shareWith ? "Sign in again for both accounts" : "Start again"}
        </Button>
      </>
    );
  }

  return (
    <>
      <p>Enter this code at {verificationUrl}</p>
      <div className="user-code">
        <strong>{userCode}</strong>
        <CopyButton text={userCode} label="the code" />
      </div>
      <Outside href={verificationUrlComplete ?? verificationUrl} className="button primary">
        Open sign-in page
        <ExternalLink />
      </Outside>
      <p className="line quiet" role="status">
        <LoaderCircle className="spin" />
        Waiting for you to enter it…
      </p>
      <Problem error={error} />
    </>
  );
}
