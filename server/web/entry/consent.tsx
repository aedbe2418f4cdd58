import { type ReactNode, useState } from "react";
import { api, type RequestOf } from "../api/client";
import type { ConsentPreview, Person, Scene } from "../api/contract";
import { useAll, useApi } from "../api/queries";
import { lastScene, sceneLabel } from "../shell/scene";
import { ActionButton } from "../ui/button";
import { type Field, Form } from "../ui/form";
import { StandalonePage } from "../ui/page";
import { Facts } from "../ui/parts";
import { Loaded, Problem } from "../ui/states";
import { SignOutButton } from "./sign-in";

type Verdict = Omit<RequestOf<"decideConsent">["body"], "request">;

/** The OAuth consent page, where a person gives an MCP client access to a scene. */
export default function ConsentPage({ me }: { me: Person }): ReactNode {
  const request = location.search.slice(1);
  const [isDecided, setDecided] = useState(false);
  const scenes = useAll("listScenes", {});
  const { data: preview, error } = useApi(
    "previewConsent",
    { body: { request } },
    { staleTime: "static" },
  );

  async function decide(verdict: Verdict): Promise<void> {
    const { redirectUrl } = await api("decideConsent", { body: { request, ...verdict } });

    // A redirect to an app's custom URL scheme leaves this page open.
    setDecided(true);
    location.assign(redirectUrl);
  }

  if (!preview) return error && <Unusable error={error} />;

  const { clientName, problem } = preview;
  const deny = (): Promise<void> => decide({ decision: "deny" });

  if (isDecided) {
    return (
      <StandalonePage title={`Returning to ${clientName}`}>
        <p>You can close this page.</p>
      </StandalonePage>
    );
  }

  if (problem) {
    return (
      <Unusable error={new Error(problem)}>
        <Asker preview={preview} />
        <ActionButton run={deny}>Return to the client</ActionButton>
      </Unusable>
    );
  }

  return (
    <StandalonePage title={`Let ${clientName} use a scene?`}>
      <p>It can call that scene's tools, under its policy, until you revoke it under Tokens.</p>
      <Asker preview={preview} />
      <Loaded query={scenes}>
        {(items) =>
          items.length === 0 ? (
            <p>You do not belong to an organisation, so you have no scene to choose.</p>
          ) : (
            <Form
              fields={fieldsFor(items)}
              action="Allow"
              submit={({ text, isOn }) =>
                decide({ decision: "allow", sceneId: text("sceneId"), readOnly: isOn("readOnly") })
              }
            />
          )
        }
      </Loaded>
      <ActionButton run={deny}>Deny</ActionButton>
      <div className="line">
        <p className="quiet grow">Signed in as {me.email ?? me.name}</p>
        <SignOutButton />
      </div>
    </StandalonePage>
  );
}

function Asker({ preview }: { preview: ConsentPreview }): ReactNode {
  const { publisher, redirectUri, isLocal } = preview;

  return (
    <section className="card" aria-label="Client details">
      <Facts
        facts={[
          ["Publisher", publisher],
          ["Access goes to", isLocal ? "A program on this device" : new URL(redirectUri).host],
        ]}
      />
      <p className="mono">{redirectUri}</p>
      <p className="quiet">
        A client can give itself any name. Continue only if you have just asked it to connect.
      </p>
    </section>
  );
}

function Unusable({ error, children }: { error: Error; children?: ReactNode }): ReactNode {
  return (
    <StandalonePage title="This request cannot be allowed">
      <Problem error={error} />
      {children}
    </StandalonePage>
  );
}

function fieldsFor(scenes: Scene[]): Field[] {
  const options = scenes.map((scene) => ({ value: scene.id, label: sceneLabel(scene, scenes) }));

  return [
    {
      id: "sceneId",
      label: "Scene",
      required: true,
      default: (scenes.find(({ id }) => id === lastScene()) ?? scenes[0]).id,
      type: { kind: "select", options },
    },
    {
      id: "readOnly",
      label: "Read-only",
      description: "It gets only the tools that change nothing",
      type: { kind: "toggle" },
    },
  ];
}
