import { Wrench } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SceneTool } from "../api/contract";
import { useApi, useTools } from "../api/queries";
import { useHere } from "../shell/scene";
import { LinkButton } from "../ui/button";
import { toolLabel } from "../ui/format";
import { Page, Section } from "../ui/page";
import { Logo, Prose } from "../ui/parts";
import { Empty, Loaded, Notice } from "../ui/states";
import { visibleText } from "../ui/visible-text";
import { PolicyMark, ReadOnlyMark } from "./marks";
import { PolicyRules } from "./policy";
import { RunForm } from "./run-form";

const BACK = { href: "/tools", label: "Tools" };

export function ToolPage({ name }: { name: string }): ReactNode {
  const tools = useTools(useHere().scene.id);
  const tool = tools.data?.items.find((each) => each.name === name);

  if (tool) return <Found tool={tool} />;

  return (
    <Page narrow title={toolLabel({ name })} back={BACK}>
      <Loaded query={tools}>
        {() => (
          <Empty
            icon={Wrench}
            title="Tool not found"
            text="Its account may have been removed, or may have failed to start."
          >
            <LinkButton href="/tools">View tools</LinkButton>
          </Empty>
        )}
      </Loaded>
    </Page>
  );
}

function Found({ tool }: { tool: SceneTool }): ReactNode {
  const policy = useApi("getPolicy", { id: useHere().scene.id }).data;

  return (
    <Page
      narrow
      title={visibleText(toolLabel(tool))}
      lead={<Logo provider={tool.provider} size={40} />}
      back={BACK}
    >
      <div className="stack">
        <div className="cluster">
          <code className="quiet">{tool.name}</code>
          <ReadOnlyMark tool={tool} />
          <PolicyMark tool={tool} />
        </div>
        <p className="tool-description">
          <Prose text={visibleText(tool.description)} />
        </p>

        {tool.policy === "deny" && (
          <Notice tone="yellow">Nobody can run this tool until an owner allows it below.</Notice>
        )}
        {policy?.withdrawn?.some((change) => change.tool === tool.name) && (
          <Notice tone="yellow">
            This tool or its account has changed since it was allowed.{" "}
            <Link href="/tools">Review changes</Link>
          </Notice>
        )}
      </div>

      <RunForm tool={tool} />

      <Section title="Policy">
        <PolicyRules provider={tool.provider} tool={tool} />
      </Section>
    </Page>
  );
}
