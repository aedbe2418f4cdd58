import { Link2, LogOut, ShieldCheck, ShieldOff, User, UserMinus, UserPlus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { Member, NewInvitation } from "../api/contract";
import { useAll } from "../api/queries";
import { useHere } from "../shell/scene";
import { ActionButton, Button } from "../ui/button";
import { Form, textField, type Values } from "../ui/form";
import { formatAge } from "../ui/format";
import { Menu } from "../ui/menu";
import { Section } from "../ui/page";
import { Badge, Row, Tile } from "../ui/parts";
import { Sheet } from "../ui/sheet";
import { Loaded } from "../ui/states";
import { useAction } from "../ui/use-action";
import { SettingsPage, ShownOnce, useOrganisation } from "./frame";

const ROLES = { member: "Member", owner: "Owner" };

const INVITATION_FIELDS = [
  textField("email", "Email", {
    type: { kind: "email" },
    required: false,
    description: "Only this address can use the link. No email is sent.",
  }),
  textField("role", "Role", {
    type: {
      kind: "select",
      options: Object.entries(ROLES).map(([value, label]) => ({ value, label })),
    },
    default: "member",
    description: "Members use every account. Owners also manage members and policy.",
  }),
];

export function MembersPage(): ReactNode {
  const { isOwner } = useHere();
  const { id, name } = useOrganisation();
  const [isInviting, setInviting] = useState(false);

  return (
    <SettingsPage
      title="Members"
      subtitle={`They can use every scene of ${name}.${isOwner ? "" : " An owner can invite more."}`}
      actions={
        isOwner && (
          <Button kind="primary" icon={UserPlus} onClick={() => setInviting(true)}>
            Invite
          </Button>
        )
      }
    >
      <Loaded query={useAll("listMembers", { id })}>
        {(members) => (
          <div className="rows">
            {members.map((member) => (
              <MemberRow key={member.id} member={member} />
            ))}
          </div>
        )}
      </Loaded>

      {isOwner && <Invitations id={id} />}
      {isInviting && <Invite id={id} onClose={() => setInviting(false)} />}
    </SettingsPage>
  );
}

function MemberRow({ member }: { member: Member }): ReactNode {
  const { id: personId, name, email, role } = member;
  const { me, isOwner } = useHere();
  const { id, name: organisation } = useOrganisation();
  const { act } = useAction();

  const isMe = personId === me.id;
  const other = role === "owner" ? "member" : "owner";
  const verb = isMe ? "Leave" : "Remove";

  const changeRole = (): Promise<void> =>
    act(() => api("changeMember", { id, personId, body: { role: other } }), {
      confirm: isMe
        ? {
            question: "Stop being an owner?",
            details: ["Only another owner can undo it."],
            verb: "Make member",
          }
        : undefined,
    });

  const remove = (): Promise<void> =>
    act(() => api("removeMember", { id, personId }), {
      confirm: {
        question: `${verb} ${isMe ? organisation : name}?`,
        details: [
          `${isMe ? "Your" : "Their"} tokens and invitations will be revoked. Connected accounts stay.`,
        ],
        verb,
        isDangerous: true,
      },
    });

  return (
    <Row lead={<Tile icon={User} />} title={isMe ? `${name} (you)` : name} subtitle={email}>
      <Badge tone={role === "owner" ? "accent" : "neutral"}>{ROLES[role]}</Badge>
      <Menu
        label={`More for ${name}`}
        items={[
          isOwner && {
            label: `Make ${other}`,
            icon: other === "owner" ? ShieldCheck : ShieldOff,
            onChoose: changeRole,
          },
          (isOwner || isMe) && {
            label: verb,
            icon: isMe ? LogOut : UserMinus,
            isDangerous: true,
            onChoose: remove,
          },
        ]}
      />
    </Row>
  );
}

function Invitations({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useAll("listInvitations", { id })} placeholder={null}>
      {(invitations) =>
        invitations.length > 0 && (
          <Section title="Pending invitations">
            <div className="rows">
              {invitations.map(({ id: invitationId, email, role, expiresAt }) => (
                <Row
                  key={invitationId}
                  lead={<Tile icon={Link2} />}
                  title={email ?? "Anyone with the link"}
                  subtitle={`${ROLES[role]} · ends ${formatAge(expiresAt)}`}
                >
                  <ActionButton small run={() => api("withdrawInvitation", { id, invitationId })}>
                    Revoke
                  </ActionButton>
                </Row>
              ))}
            </div>
          </Section>
        )
      }
    </Loaded>
  );
}

function Invite({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  const [made, setMade] = useState<NewInvitation>();

  async function create({ text, given }: Values): Promise<void> {
    const role = text("role") === "owner" ? "owner" : "member";

    setMade(await api("createInvitation", { id, body: { role, email: given("email") } }));
  }

  return (
    <Sheet title="Invite someone" onClose={onClose}>
      {made ? (
        <ShownOnce text={made.url} label="the link" onDone={onClose}>
          <p className="quiet">The link works once, and expires {formatAge(made.expiresAt)}.</p>
        </ShownOnce>
      ) : (
        <Form fields={INVITATION_FIELDS} action="Create link" submit={create} />
      )}
    </Sheet>
  );
}
