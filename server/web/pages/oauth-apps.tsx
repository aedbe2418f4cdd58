import type { ReactNode } from "react";
import { api, useList } from "../api";
import type { OAuthApp, Scene } from "../contract";
import { Form, textField } from "../parts/form";
import { Action, Loaded } from "../parts/layout";

const SOURCES = {
  organisation: "Uses this organisation's own app",
  environment: "Uses the server's app",
};

export function OAuthAppsPage({ scene }: { scene: Scene }): ReactNode {
  return (
    <>
      <h1>OAuth apps</h1>
      <p>A service lets people sign in only through an app that is registered with it.</p>
      <Loaded query={useList<OAuthApp>(`/scenes/${scene.id}/oauth-apps`)}>
        {(apps) =>
          apps.length > 0 ? (
            apps.map((app) => <AppCard key={app.provider} app={app} scene={scene} />)
          ) : (
            <p className="quiet">No provider on this server uses OAuth.</p>
          )
        }
      </Loaded>
    </>
  );
}

function AppCard({ app, scene }: { app: OAuthApp; scene: Scene }): ReactNode {
  const path = `/scenes/${scene.id}/oauth-apps/${app.provider}`;
  const isOwn = app.source === "organisation";

  const fields = [
    textField("clientId", "Client id", { default: isOwn ? app.clientId : undefined }),
    textField("clientSecret", "Client secret", {
      type: { kind: "secret" },
      required: false,
      description: isOwn && app.hasSecret ? "Leave it empty to keep the stored one" : undefined,
    }),
  ];

  return (
    <section className="card" aria-label={app.name}>
      <div>
        <h2>{app.name}</h2>
        <p className="quiet">{app.source ? SOURCES[app.source] : "Not set up"}</p>
      </div>
      {!isOwn && <p>{app.instructions}</p>}

      {scene.role === "owner" && (
        <Form
          key={app.clientId}
          fields={fields}
          action="Save"
          submit={(values) => api("PUT", path, values)}
        />
      )}

      {scene.role === "owner" && isOwn && (
        <Action
          confirm="Accounts that signed in through this app will stop renewing their access."
          run={() => api("DELETE", path)}
        >
          Remove
        </Action>
      )}
    </section>
  );
}
