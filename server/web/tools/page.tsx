import { Shield, Wrench } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useRoute, useSearchParams } from "wouter";
import { useTools } from "../api/queries";
import { useHere } from "../shell/scene";
import { Button, LinkButton } from "../ui/button";
import { Page } from "../ui/page";
import { Sheet } from "../ui/sheet";
import { Empty, Loaded } from "../ui/states";
import { ChangedTools } from "./changed-tools";
import { Failures } from "./failures";
import { PolicyRules } from "./policy";
import { ToolList } from "./tool-list";
import { ToolPage } from "./tool-page";

export default function Tools(): ReactNode {
  const [, params] = useRoute("/tools/:name");

  return params ? <ToolPage key={params.name} name={params.name} /> : <AllTools />;
}

function AllTools(): ReactNode {
  const { scene, isOwner } = useHere();
  const tools = useTools(scene.id);
  const [parameters, setParameters] = useSearchParams();
  const provider = parameters.get("provider") ?? "";
  const [policyOf, setPolicyOf] = useState<{ provider?: string }>();

  return (
    <Page
      title="Tools"
      subtitle={`Run one yourself, or ${isOwner ? "set" : "see"} what an AI may do.`}
      actions={
        <Button icon={Shield} onClick={() => setPolicyOf({ provider: provider || undefined })}>
          Policy
        </Button>
      }
    >
      <ChangedTools />

      <Loaded query={tools}>
        {({ items, failures }) => (
          <>
            <Failures
              failures={failures.filter((each) => !provider || each.provider === provider)}
            />

            {items.length === 0 ? (
              <Empty
                icon={Wrench}
                title="No tools yet"
                text="Tools appear when you connect an account."
              >
                <LinkButton kind="primary" href="/connect">
                  Connect an account
                </LinkButton>
              </Empty>
            ) : (
              <ToolList
                tools={items}
                provider={provider}
                onProvider={(id) => setParameters(id ? { provider: id } : {}, { replace: true })}
                onPolicy={(id) => setPolicyOf({ provider: id })}
              />
            )}
          </>
        )}
      </Loaded>

      {policyOf && (
        <Sheet title="Policy" onClose={() => setPolicyOf(undefined)}>
          <PolicyRules provider={policyOf.provider} />
        </Sheet>
      )}
    </Page>
  );
}
