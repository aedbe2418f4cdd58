import { AppWindow } from "lucide-react";
import type { ReactNode } from "react";
import { useLocation, useSearchParams } from "wouter";
import { api } from "../api/client";
import type { OAuthApp } from "../api/contract";
import { useAll } from "../api/queries";
import { useHere } from "../shell/scene";
import { ActionButton } from "../ui/button";
import { Form, textField, type Values } from "../ui/form";
import { Badge, Code, Facts, Logo, Outside, Prose, Row } from "../ui/parts";
import { Sheet } from "../ui/sheet";
import { Empty, Loaded, Notice } from "../ui/states";
import { useToast } from "../ui/toasts";
import { SettingsPage } from "./frame";

const SOURCES = {
  organisation: "This organisation's own app",
  environment: "The server's app",
};

/**
 * `?app=` opens one app. So does `?provider=`, which is for someone who was connecting, and leads
 * back to that provider, or to the one in `from` where several share the app.
 */
export function OAuthAppsPage(): ReactNode {
  const { scene } = useHere();
  const [search, setSearch] = useSearchParams();
  const [, navigate] = useLocation();

  const opened = search.get("provider") ?? search.get("app");
  const cameFrom = search.get("from") ?? search.get("provider");

  const close = (): void => setSearch({}, { replace: true });
  const leave = (): void =>
    cameFrom ? navigate(`/connect/${encodeURIComponent(cameFrom)}`) : close();

  return (
    <SettingsPage
      title="OAuth apps"
      subtitle="Some services let people sign in only through an app that is registered with them."
    >
      <Loaded query={useAll("listOAuthApps", { id: scene.id })}>
        {(apps) => {
          if (apps.length === 0)
            return <Empty icon={AppWindow} title="No integration here uses OAuth" />;

          const app = apps.find(({ provider }) => provider === opened);

          return (
            <>
              <div className="rows">
                {apps.map(({ provider, name, source }) => (
                  <Row
                    key={provider}
                    lead={<Logo provider={provider} />}
                    title={name}
                    subtitle={source ? SOURCES[source] : "Not set up"}
                    onClick={() => setSearch({ app: provider }, { replace: true })}
                  >
                    {source && <Badge tone="green">Ready</Badge>}
                  </Row>
                ))}
              </div>
              {app && <AppSheet app={app} onSaved={leave} onClose={close} />}
            </>
          );
        }}
      </Loaded>
    </SettingsPage>
  );
}

interface AppSheetProps {
  app: OAuthApp;
  onSaved(): void;
  onClose(): void;
}

function AppSheet({ app, onSaved, onClose }: AppSheetProps): ReactNode {
  const { provider, name, source, clientId } = app;
  const { scene, isOwner } = useHere();
  const toast = useToast();
  const isOwn = source === "organisation";

  const fields = [
    textField("clientId", "Client ID", { default: isOwn ? clientId : undefined }),
    textField("clientSecret", "Client secret", {
      type: { kind: "secret" },
      required: false,
      description: isOwn && app.hasSecret ? "Leave empty to keep the current secret" : undefined,
    }),
  ];

  async function save({ text, given }: Values): Promise<void> {
    const body = { clientId: text("clientId"), clientSecret: given("clientSecret") };

    await api("setOAuthApp", { id: scene.id, provider, body });
    toast(`The app for ${name} is saved.`);
    onSaved();
  }

  return (
    <Sheet title={name} lead={<Logo provider={provider} size={28} />} onClose={onClose}>
      <Facts
        facts={[
          ["In use", source && SOURCES[source]],
          ["Client ID", !(isOwn && isOwner) && clientId],
        ]}
      />
      <p className="quiet">
        Register an app with this redirect URI, and save its client id and secret here.{" "}
        {app.setupHint && <Prose text={app.setupHint} />}
      </p>
      {app.setupUrl && <Outside href={app.setupUrl}>Register an app with {name}</Outside>}
      <Code heading="Redirect URI" text={app.redirectUri} label="the redirect URI" />

      {isOwner ? (
        <Form fields={fields} action="Save" submit={save} />
      ) : (
        <Notice>Only an owner can set the organisation's app.</Notice>
      )}

      {isOwner && isOwn && (
        <ActionButton
          kind="danger"
          run={() => api("removeOAuthApp", { id: scene.id, provider }).then(onClose)}
          confirm={{
            question: `Remove the app for ${name}?`,
            details: ["Accounts that signed in through it will stop renewing their access."],
            verb: "Remove",
            isDangerous: true,
          }}
        >
          Remove this app
        </ActionButton>
      )}
    </Sheet>
  );
}
