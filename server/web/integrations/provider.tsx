import { Check, ExternalLink, FolderSearch, Plus, Smartphone } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link, useLocation, useSearchParams } from "wouter";
import type { Provider } from "../api/contract";
import { useAccounts, useTools } from "../api/queries";
import { PinSheet } from "../assets/picker/pin-sheet";
import { topTypesOf } from "../assets/types";
import { firstTool } from "../home/first-tool";
import { useHere } from "../shell/scene";
import { Button, LinkButton } from "../ui/button";
import { counted, toolLabel } from "../ui/format";
import { Page, Section } from "../ui/page";
import { Badge, Logo, Outside, Prose, Row } from "../ui/parts";
import { Loaded, Notice } from "../ui/states";
import { AccountRow } from "./account-row";
import { ConnectSheet } from "./connect";

const TOOLS_SHOWN = 8;

export function ProviderPage({ provider }: { provider: Provider }): ReactNode {
  const { id, name, website } = provider;

  return (
    <Page
      narrow
      title={name}
      lead={<Logo provider={id} size={48} />}
      back={{ href: "/connect", label: "Integrations" }}
    >
      <About provider={provider} />
      <Accounts provider={provider} />
      <Tools provider={provider} />

      {website?.useCases?.length ? (
        <Section title="Good for">
          <ul className="points">
            {website.useCases.map((useCase) => (
              <li key={useCase}>
                <Check />
                {useCase}
              </li>
            ))}
          </ul>
        </Section>
      ) : null}

      {website?.notes?.length ? (
        <Section title="Good to know">
          <ul className="notes quiet">
            {website.notes.map((note) => (
              <li key={note}>
                <Prose text={note} />
              </li>
            ))}
          </ul>
        </Section>
      ) : null}
    </Page>
  );
}

function About({ provider: { id, website } }: { provider: Provider }): ReactNode {
  const hasLinks = website?.docsUrl || website?.public;
  if (!website?.description && !hasLinks) return null;

  return (
    <div className="provider-description">
      {website.description && <p>{website.description}</p>}
      {hasLinks && (
        <p className="provider-links">
          {website.public && <a href={`/integrations/${id}`}>Public page</a>}
          {website.docsUrl && (
            <Outside href={website.docsUrl} className="dashboard-link">
              Documentation
              <ExternalLink />
            </Outside>
          )}
        </p>
      )}
    </div>
  );
}

function Accounts({ provider }: { provider: Provider }): ReactNode {
  const { scene } = useHere();
  const query = useAccounts(scene.id);
  const [parameters, setParameters] = useSearchParams();
  const [sheet, setSheet] = useState<"connect" | "browse" | undefined>(
    parameters.has("connect") ? "connect" : undefined,
  );
  const tools = useTools(scene.id);
  const [, navigate] = useLocation();

  function close(): void {
    setSheet(undefined);
    setParameters({}, { replace: true });
  }

  /** Someone who came from the onboarding checklist goes on to its next step, trying a tool. */
  async function goOn(): Promise<void> {
    close();
    if (parameters.get("connect") !== "first") return;

    const here = location.href;
    const tool = firstTool((await tools.refetch()).data?.items ?? [], [provider.id]);
    if (tool && location.href === here) navigate(`/tools/${tool.name}`);
  }

  if (provider.status === "coming_soon") return <Notice>{provider.name} is coming soon.</Notice>;

  return (
    <Loaded query={query}>
      {(all) => {
        const accounts = all.filter((account) => account.provider === provider.id);
        const isFirst = accounts.length === 0;
        const canConnect =
          provider.connectMethods.length > 0 && (isFirst || provider.supportsMultipleConnections);
        const canBrowse =
          topTypesOf(provider).length > 0 && !(isFirst && provider.requiresConnection);

        return (
          <div className="stack">
            {!isFirst && (
              <Section title="Accounts">
                <div className="rows">
                  {accounts.map((account) => (
                    <AccountRow key={account.id} account={account} provider={provider} />
                  ))}
                </div>
              </Section>
            )}
            {isFirst && !provider.requiresConnection && (
              <Notice tone="green">
                No account needed. These tools are available in every scene.
              </Notice>
            )}

            <div className="cluster">
              {canConnect && (
                <Button
                  kind={isFirst ? "primary" : undefined}
                  icon={Plus}
                  onClick={() => setSheet("connect")}
                >
                  {isFirst ? "Connect an account" : "Add an account"}
                </Button>
              )}
              {provider.auth.type === "device" && (
                <LinkButton kind="primary" icon={Smartphone} href="/settings/device">
                  Use this browser as a device
                </LinkButton>
              )}
              {canBrowse && (
                <Button icon={FolderSearch} onClick={() => setSheet("browse")}>
                  Browse and pin
                </Button>
              )}
            </div>

            {sheet === "connect" && (
              <ConnectSheet
                provider={provider}
                sceneId={scene.id}
                onClose={close}
                onConnected={goOn}
              />
            )}
            {sheet === "browse" && <PinSheet providerId={provider.id} onClose={close} />}
          </div>
        );
      }}
    </Loaded>
  );
}

/** The scene's runnable tools, or until there are any, those that the provider declares. */
function Tools({ provider }: { provider: Provider }): ReactNode {
  const inScene = useTools(useHere().scene.id).data?.items.filter(
    (tool) => tool.provider === provider.id,
  );
  const canRun = Boolean(inScene?.length);
  const tools = (canRun ? inScene : provider.tools) ?? [];
  const shown = canRun ? tools.slice(0, TOOLS_SHOWN) : tools;

  if (tools.length === 0) return null;

  return (
    <Section
      title="Tools"
      actions={
        shown.length < tools.length && (
          <Link href={`/tools?provider=${provider.id}`}>All {counted(tools.length, "tool")}</Link>
        )
      }
    >
      <div className="rows">
        {shown.map((tool) => (
          <Row
            key={tool.name}
            title={toolLabel(tool)}
            subtitle={tool.description}
            href={canRun ? `/tools/${tool.name}` : undefined}
          >
            {tool.requiresApproval && <Badge tone="yellow">Asks first</Badge>}
          </Row>
        ))}
      </div>
    </Section>
  );
}
