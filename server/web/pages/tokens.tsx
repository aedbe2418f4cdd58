import { type ReactNode, useState } from "react";
import { api, useList } from "../api";
import type { Person, Scene, Token } from "../contract";
import { type Field, Form, textField, type Values } from "../parts/form";
import { Action, formatDay, Problem, Row, ShownOnce } from "../parts/layout";

const FIELDS: Field[] = [
  textField("name", "Name"),
  textField("expiresAt", "Last day", {
    type: { kind: "date" },
    required: false,
    description: "Leave it empty for no end",
  }),
  { id: "readOnly", label: "Read-only", type: { kind: "toggle" } },
];

export function TokensPage({ scene, me }: { scene: Scene; me: Person }): ReactNode {
  const path = `/scenes/${scene.id}/tokens`;
  const [token, setToken] = useState<string>();
  const { data: tokens = [], error } = useList<Token>(path);

  async function create({ expiresAt: day, ...values }: Values): Promise<void> {
    const expiresAt = day ? new Date(`${day}T23:59:59`) : undefined;

    setToken((await api<{ token: string }>("POST", path, { ...values, expiresAt })).token);
  }

  return (
    <>
      <h1>Tokens</h1>
      <p>
        A token lets an agent list, browse and call in this scene alone. MCP clients that were let
        in are listed here too.
      </p>
      <Problem error={error} />

      <section className="card">
        <h2>New token</h2>
        <Form fields={FIELDS} action="Make a token" submit={create} />
        <ShownOnce what="token" value={token} />
        <p className="quiet">This scene's id is {scene.id}</p>
      </section>

      {tokens.length > 0 && (
        <section className="card" aria-label="Tokens">
          <ul>
            {tokens.toReversed().map((each) => (
              <Row key={each.id} title={each.name} remark={describe(each)}>
                {each.status === "active" &&
                  (scene.role === "owner" || each.createdBy === me.id) && (
                    <Action
                      confirm={`Whatever uses ${each.name} will stop working.`}
                      run={() => api("DELETE", `${path}/${each.id}`)}
                    >
                      Revoke
                    </Action>
                  )}
              </Row>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

function describe({ status, readOnly, expiresAt }: Token): string {
  if (status !== "active") return status === "revoked" ? "Revoked" : "Expired";

  return `${readOnly ? "Read-only" : "Reads and writes"} · ${expiresAt ? `until ${formatDay(expiresAt)}` : "no end"}`;
}
