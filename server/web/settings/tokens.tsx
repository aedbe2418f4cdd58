import { Ban, KeyRound, Pencil, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { Token } from "../api/contract";
import { useAll } from "../api/queries";
import { useHere } from "../shell/scene";
import { Button, LinkButton } from "../ui/button";
import { formatAge } from "../ui/format";
import { Menu } from "../ui/menu";
import { Section } from "../ui/page";
import { Badge, Tile } from "../ui/parts";
import { Empty, Loaded } from "../ui/states";
import { useAction } from "../ui/use-action";
import { SettingsPage } from "./frame";
import { TokenSheet } from "./token-sheet";

export function TokensPage(): ReactNode {
  const { scene } = useHere();
  const [isMaking, setMaking] = useState(false);

  return (
    <SettingsPage
      title="Tokens"
      subtitle="A token lets an agent use this scene alone, under its policy. MCP clients that signed in are here too."
      actions={
        <Button kind="primary" icon={Plus} onClick={() => setMaking(true)}>
          New token
        </Button>
      }
    >
      <Loaded query={useAll("listTokens", { id: scene.id })}>
        {(tokens) =>
          tokens.length > 0 ? (
            <>
              <Group title="Active" tokens={tokens.filter(({ status }) => status === "active")} />
              <Group title="Inactive" tokens={tokens.filter(({ status }) => status !== "active")} />
            </>
          ) : (
            <Empty icon={KeyRound} title="No tokens yet" text="No agent can use this scene.">
              <LinkButton href="/settings/mcp">Set up an MCP client</LinkButton>
            </Empty>
          )
        }
      </Loaded>

      {isMaking && <TokenSheet onClose={() => setMaking(false)} />}
    </SettingsPage>
  );
}

function Group({ title, tokens }: { title: string; tokens: Token[] }): ReactNode {
  if (tokens.length === 0) return null;

  return (
    <Section title={title}>
      <div className="rows">
        {tokens.toReversed().map((token) => (
          <TokenRow key={token.id} token={token} />
        ))}
      </div>
    </Section>
  );
}

function TokenRow({ token }: { token: Token }): ReactNode {
  const { id: tokenId, name, status, readOnly, compact, createdBy, expiresAt, lastUsedAt } = token;
  const { scene, me, isOwner } = useHere();
  const { act } = useAction();
  const [isChanging, setChanging] = useState(false);
  const maker = useAll("listMembers", { id: scene.id }).data?.find(({ id }) => id === createdBy);

  const facts = [
    lastUsedAt ? `Used ${formatAge(lastUsedAt)}` : "Never used",
    status === "active" && expiresAt && `expires ${formatAge(expiresAt)}`,
    readOnly && "read-only",
    compact && "compact",
    maker && maker.id !== me.id && `by ${maker.name}`,
  ];

  const revoke = (): Promise<void> =>
    act(() => api("revokeToken", { id: scene.id, tokenId }), {
      confirm: {
        question: `Revoke ${name}?`,
        details: ["Whatever uses it stops working, and its waiting calls will not run."],
        verb: "Revoke",
        isDangerous: true,
      },
    });

  return (
    <article className="row" aria-label={name}>
      <Tile icon={KeyRound} />
      <div className="grow">
        <strong className="one-line">{name}</strong>
        <p className="quiet two-lines">{facts.filter(Boolean).join(" · ")}</p>
      </div>

      {status === "expired" && <Badge tone="yellow">Expired</Badge>}
      {status === "revoked" && <Badge>Revoked</Badge>}
      {status !== "revoked" && (isOwner || createdBy === me.id) && (
        <Menu
          label={`More for ${name}`}
          items={[
            { label: "Edit", icon: Pencil, onChoose: () => setChanging(true) },
            { label: "Revoke", icon: Ban, isDangerous: true, onChoose: revoke },
          ]}
        />
      )}

      {isChanging && <TokenSheet token={token} onClose={() => setChanging(false)} />}
    </article>
  );
}
