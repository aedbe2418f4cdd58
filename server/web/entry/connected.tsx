import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useSearchParams } from "wouter";
import { api } from "../api/client";
import type { Authorization } from "../api/contract";
import { useTools } from "../api/queries";
import { firstTool } from "../home/first-tool";
import { beginSignIn } from "../integrations/sign-in";
import { ActionButton, LinkButton } from "../ui/button";
import { toolLabel } from "../ui/format";
import { StandalonePage } from "../ui/page";
import { Logo, Row } from "../ui/parts";
import { Problem } from "../ui/states";

const STALE = {
  message: "This sign-in has expired or was already completed.",
  suggestion: "Start again.",
};

/** The page that a service's OAuth flow returns to. */
export default function ConnectedPage(): ReactNode {
  const [parameters] = useSearchParams();
  const [id, code] = [parameters.get("authorization") ?? "", parameters.get("code")];
  const isNamed = /^\w+$/.test(id);

  // The message comes from the server, never from the URL, which anyone can craft.
  const { data, error } = useQuery({
    queryKey: ["redeemAuthorization", id],
    queryFn: (): Promise<Authorization> =>
      code ? api("redeemAuthorization", { id, body: { code } }) : api("pollAuthorization", { id }),
    enabled: isNamed,
    staleTime: "static",
    retry: false,
  });

  if (isNamed && !data && !error) return <StandalonePage title="Connecting…" />;

  const back = `/connect/${data?.provider ?? ""}`;

  if (data?.status === "connected") {
    return (
      <StandalonePage title="Connected">
        <div className="rows" role="status">
          <Row
            lead={<Logo provider={data.provider} />}
            title={data.asset?.name}
            subtitle="It is ready to use."
          />
        </div>
        <LinkButton kind="primary" href={back}>
          Continue
        </LinkButton>
        <TryTool authorization={data} />
      </StandalonePage>
    );
  }

  return (
    <StandalonePage title="Connection failed">
      <Problem error={error ?? data?.error ?? STALE} />
      {data?.shareWith && (
        <ActionButton kind="primary" run={() => beginSignIn(data, "oauth", data.shareWith)}>
          Sign in again for both accounts
        </ActionButton>
      )}
      <LinkButton href={back}>Go back</LinkButton>
    </StandalonePage>
  );
}

function TryTool({ authorization }: { authorization: Authorization }): ReactNode {
  const { sceneId, provider } = authorization;
  const tool = firstTool(useTools(sceneId).data?.items ?? [], [provider]);

  return tool && <LinkButton href={`/tools/${tool.name}`}>Try “{toolLabel(tool)}”</LinkButton>;
}
