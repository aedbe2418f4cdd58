import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import { useHere } from "../shell/scene";
import { Form, type Values } from "../ui/form";
import { Chips, type Choice } from "../ui/inputs";
import { Code, Prose } from "../ui/parts";
import { Loaded, Notice } from "../ui/states";
import { SettingsPage } from "./frame";
import { isLoopback, MCP_CLIENTS, type McpClient } from "./mcp-clients";
import { READ_ONLY } from "./token-sheet";

type Way = "sign-in" | "token";

const WAYS: Choice<Way>[] = [
  { value: "sign-in", label: "By signing in" },
  { value: "token", label: "With a token" },
];

export function McpPage(): ReactNode {
  const [client, setClient] = useState(MCP_CLIENTS[0]);

  // Kept here, so that switching clients does not lose a new token.
  const [tokens, setTokens] = useState<Record<string, string>>({});

  return (
    <SettingsPage
      title="MCP clients"
      subtitle="Give another app this scene's tools, with the same policy, approvals and log."
    >
      <div className="stack mcp-clients">
        <Chips
          label="Client"
          choices={MCP_CLIENTS.map(({ name }) => ({ value: name, label: name }))}
          value={client.name}
          onChange={(chosen) =>
            setClient(MCP_CLIENTS.find(({ name }) => name === chosen) ?? client)
          }
        />

        {/* A sign-in is for the server's public address, which may not be this page's. */}
        <Loaded query={useApi("getMcpResource", {})}>
          {(metadata) => (
            <SetUp
              key={client.name}
              client={client}
              url={Object(metadata).resource}
              token={tokens[client.name]}
              onToken={(token) => setTokens((before) => ({ ...before, [client.name]: token }))}
            />
          )}
        </Loaded>

        <p className="quiet">
          Every client that has access is under <Link href="/settings/tokens">Tokens</Link>, where
          you can revoke it.
        </p>
      </div>
    </SettingsPage>
  );
}

interface SetUpProps {
  client: McpClient;
  url: string;
  token?: string;
  onToken(token: string): void;
}

function SetUp({ client, url, token, onToken }: SetUpProps): ReactNode {
  const { scene } = useHere();
  const [way, setWay] = useState<Way>(client.signIn && !token ? "sign-in" : "token");
  const byToken = way === "token";

  async function makeToken({ isOn }: Values): Promise<void> {
    const body = { name: client.name, readOnly: isOn("readOnly") };

    onToken((await api("createToken", { id: scene.id, body })).token);
  }

  return (
    <section className="card set-up" aria-label={client.name}>
      <div className="cluster">
        <h2>{client.name}</h2>
        {client.signIn && client.takesToken && (
          <Chips<Way> label="Authentication" choices={WAYS} value={way} onChange={setWay} />
        )}
      </div>

      {client.isHosted && isLoopback(url) && (
        <Notice tone="yellow">
          {client.name} connects from the internet, so it cannot reach this address, which works
          only on the server's own machine. Give the server a public HTTPS address, and set{" "}
          <code>PATCHBAY_PUBLIC_URL</code> to it.
        </Notice>
      )}

      {byToken && !token ? (
        <>
          <p>Create a token for {scene.name}, and the set-up appears here with it filled in.</p>
          <Form fields={[READ_ONLY]} action="Create token" submit={makeToken} />
        </>
      ) : (
        <>
          <p>
            <Prose text={client.where} />
          </p>
          <Code
            heading={client.heading}
            text={client.text(url, byToken ? token : undefined)}
            label="the set-up"
          />
          {byToken ? (
            <Notice tone="yellow">
              Copy it now, and keep it secret. The token is not shown again once you leave this
              page.
            </Notice>
          ) : (
            <p>
              <Prose text={client.signIn ?? ""} /> A page of this server opens, where you choose the
              scene.
            </p>
          )}
        </>
      )}
    </section>
  );
}
