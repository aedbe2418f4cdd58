import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { api, useList } from "../api";
import type { ConsentPreview, Person, Scene } from "../contract";
import { type Field, Form, type Values } from "../parts/form";
import { Action, Facts, Loaded, Problem, Sheet } from "../parts/layout";
import { lastScene, sceneLabel } from "../scene-choice";
import { SignOutButton } from "./sign-in";

/** Where an MCP client sends a person, to be let into a scene. */
export function ConsentPage({ me }: { me: Person }): ReactNode {
  const request = location.search.slice(1);
  const [isDecided, setDecided] = useState(false);
  const scenes = useList<Scene>("/scenes");

  const { data: preview, error } = useQuery({
    queryKey: ["consent", request],
    queryFn: () => api<ConsentPreview>("POST", "/consents/preview", { request }),
    staleTime: "static",
  });

  async function decide(values: Values): Promise<void> {
    const answer = await api<{ redirectUrl: string }>("POST", "/consents", { request, ...values });

    // An app's own scheme leaves this page open.
    setDecided(true);
    location.assign(answer.redirectUrl);
  }

  if (!preview) return error && <Unusable error={error} />;

  const { clientName, problem } = preview;
  const deny = (): Promise<void> => decide({ decision: "deny" });

  if (isDecided) {
    return (
      <Sheet title={`Returning to ${clientName}`}>
        <p>You can close this page.</p>
      </Sheet>
    );
  }

  if (problem) {
    return (
      <Unusable error={new Error(problem)}>
        <Asker preview={preview} />
        <Action run={deny}>Tell the client</Action>
      </Unusable>
    );
  }

  return (
    <Sheet title={`Let ${clientName} use a scene?`}>
      <Asker preview={preview} />
      <p>It can call that scene's tools, under its policy, until you revoke it under Tokens.</p>
      <Loaded query={scenes}>
        {(items) =>
          items.length === 0 ? (
            <p>You are in no organisation, so there is no scene to offer.</p>
          ) : (
            <Form
              fields={fieldsFor(items)}
              action="Allow"
              submit={(values) => decide({ ...values, decision: "allow" })}
            />
          )
        }
      </Loaded>
      <Action run={deny}>Deny</Action>
      <div className="row">
        <p className="quiet">Signed in as {me.email ?? me.name}</p>
        <SignOutButton />
      </div>
    </Sheet>
  );
}

function Asker({ preview }: { preview: ConsentPreview }): ReactNode {
  const { publisher, redirectUri, isLocal } = preview;

  return (
    <section className="card" aria-label="Who asks">
      <Facts
        facts={{
          "Described by": publisher,
          "Access goes to": isLocal ? "A program on this device" : new URL(redirectUri).host,
        }}
      />
      <p className="code">{redirectUri}</p>
      <p className="quiet">
        A client can give itself any name. Go on only if you have just asked it to connect.
      </p>
    </section>
  );
}

function Unusable({ error, children }: { error: Error; children?: ReactNode }): ReactNode {
  return (
    <Sheet title="This request cannot be allowed">
      <Problem error={error} />
      {children}
    </Sheet>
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
    { id: "readOnly", label: "Read-only", type: { kind: "toggle" } },
  ];
}
