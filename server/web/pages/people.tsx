import { type ReactNode, useState } from "react";
import { api, useList } from "../api";
import type { Invitation, Member, Person, Scene } from "../contract";
import { type Field, Form, textField } from "../parts/form";
import { Action, formatDay, Loaded, Row, ShownOnce } from "../parts/layout";

const ROLES = { owner: "Owner", member: "Member" };

const INVITATION_FIELDS: Field[] = [
  textField("email", "Email", {
    type: { kind: "email" },
    required: false,
    description: "Leave it empty for a link that anyone can use, once",
  }),
  textField("role", "Role", {
    type: {
      kind: "select",
      options: Object.entries(ROLES).map(([value, label]) => ({ value, label })),
    },
    default: "member",
  }),
];

export function PeoplePage({ scene, me }: { scene: Scene; me: Person }): ReactNode {
  const path = `/scenes/${scene.id}/members`;
  const isOwner = scene.role === "owner";

  return (
    <>
      <h1>People</h1>
      <Loaded query={useList<Member>(path)}>
        {(members) => (
          <section className="card" aria-label="Members">
            <ul>
              {members.map(({ id, name, email, role }) => (
                <Row
                  key={id}
                  title={name}
                  remark={[ROLES[role], email].filter(Boolean).join(" · ")}
                >
                  {isOwner && id !== me.id && (
                    <Action
                      run={() =>
                        api("PATCH", `${path}/${id}`, {
                          role: role === "owner" ? "member" : "owner",
                        })
                      }
                    >
                      {role === "owner" ? "Make member" : "Make owner"}
                    </Action>
                  )}
                  {(isOwner || id === me.id) && (
                    <Action
                      confirm={`${name} will lose access, and the tokens that they made will be revoked.`}
                      run={() => api("DELETE", `${path}/${id}`)}
                    >
                      {id === me.id ? "Leave" : "Remove"}
                    </Action>
                  )}
                </Row>
              ))}
            </ul>
          </section>
        )}
      </Loaded>
      {isOwner && <Invitations path={`/scenes/${scene.id}/invitations`} />}
    </>
  );
}

function Invitations({ path }: { path: string }): ReactNode {
  const [url, setUrl] = useState<string>();
  const { data: invitations = [] } = useList<Invitation>(path);

  return (
    <section className="card">
      <h2>Invite someone</h2>
      <Form
        fields={INVITATION_FIELDS}
        action="Make a link"
        submit={async (values) => setUrl((await api<{ url: string }>("POST", path, values)).url)}
      />
      <ShownOnce what="link" value={url} />

      {invitations.length > 0 && (
        <ul>
          {invitations.map(({ id, email, role, expiresAt }) => (
            <Row
              key={id}
              title={email ?? "Anyone with the link"}
              remark={`${ROLES[role]} · until ${formatDay(expiresAt)}`}
            >
              <Action run={() => api("DELETE", `${path}/${id}`)}>Withdraw</Action>
            </Row>
          ))}
        </ul>
      )}
    </section>
  );
}
