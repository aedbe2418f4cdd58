import { useQuery, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { api } from "../api";
import type { Authorization, ConnectMethod, Provider } from "../contract";
import { Form, type Values } from "./form";
import { Action, Problem } from "./layout";

interface ConnectProps {
  provider: Provider;
  sceneId: string;
  /** The account to reconnect. */
  assetId?: string;
}

/** Every way to connect that the provider offers. A sign-in takes one tap. */
export function Connect({ provider, sceneId, assetId }: ConnectProps): ReactNode {
  const [isFormOpen, setFormOpen] = useState(false);
  const [device, setDevice] = useState<Authorization>();

  const crud = <T,>(request: object): Promise<T> =>
    api("POST", `/providers/${provider.id}/crud`, {
      sceneId,
      type: "account",
      action: assetId ? "reconnect" : "create",
      assetId,
      ...request,
    });

  async function begin(method: ConnectMethod, shareWith?: string): Promise<void> {
    setFormOpen(method === "form");
    setDevice(undefined);
    if (method === "form") return;

    const authorization = await crud<Authorization>({ method, shareWith });
    if (authorization.authorizationUrl) location.assign(authorization.authorizationUrl);
    else setDevice(authorization);
  }

  async function submitForm(values: Values): Promise<void> {
    const fields = { ...values };

    for (const [id, value] of Object.entries(values)) {
      if (!(value instanceof File)) continue;
      fields[id] = (await api<{ id: string }>("POST", `/scenes/${sceneId}/files`, value)).id;
    }

    await crud({ method: "form", fields });
    setFormOpen(false);
  }

  const methods = assetId ? provider.reconnectMethods : provider.connectMethods;
  const labels = {
    oauth: `Sign in to ${provider.name}`,
    device_code: "Sign in with a code",
    form: methods.length > 1 ? "Enter a key" : "Add an account",
  };

  if (isFormOpen) {
    return (
      <>
        {provider.instructionText && <p>{provider.instructionText}</p>}
        <Form
          fields={provider.assetTypes.find(({ id }) => id === "account")?.crud.create?.fields ?? []}
          action="Connect"
          submit={submitForm}
        />
        <button type="button" onClick={() => setFormOpen(false)}>
          Cancel
        </button>
      </>
    );
  }

  return (
    <>
      <div className="actions">
        {methods.map((method, index) => (
          <Action key={method} primary={index === 0 && method !== "form"} run={() => begin(method)}>
            {labels[method]}
          </Action>
        ))}
      </div>
      {device && (
        <DeviceCode
          key={device.id}
          begun={device}
          beginWider={(shareWith) => begin("device_code", shareWith)}
        />
      )}
    </>
  );
}

function DeviceCode({
  begun,
  beginWider,
}: {
  begun: Authorization;
  beginWider(shareWith?: string): Promise<void>;
}): ReactNode {
  const queries = useQueryClient();

  const { data = begun, error } = useQuery({
    queryKey: ["authorization", begun.id],
    queryFn: () => api<Authorization>("POST", `/authorizations/${begun.id}/poll`),
    refetchInterval: ({ state: { data = begun } }) =>
      data.status === "pending" && (data.intervalSeconds ?? 5) * 1000,
  });

  useEffect(() => {
    if (data.status === "connected") void queries.invalidateQueries();
  }, [data.status, queries]);

  if (data.status === "connected") return <p role="status">{data.asset?.name} is connected.</p>;
  if (data.status === "failed") {
    return (
      <>
        <Problem error={data.error} />
        {data.shareWith && (
          <Action run={() => beginWider(data.shareWith)}>Sign in again, for both</Action>
        )}
      </>
    );
  }

  return (
    <div className="field" role="status">
      <p>
        Open{" "}
        <a
          href={begun.verificationUrlComplete ?? begun.verificationUrl}
          target="_blank"
          rel="noreferrer"
        >
          {begun.verificationUrl}
        </a>{" "}
        and enter this code:
      </p>
      <p className="code large">{begun.userCode}</p>
      <p className="quiet">This page goes on by itself once you have.</p>
      <Problem error={error} />
    </div>
  );
}
