import { Building2, Layers, Pencil, Plus, Trash2 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import type { Scene } from "../api/contract";
import { useHere } from "../shell/scene";
import { Button } from "../ui/button";
import { Form, textField, type Values } from "../ui/form";
import { Menu } from "../ui/menu";
import { Badge, Row, Tile } from "../ui/parts";
import { Sheet } from "../ui/sheet";
import { useAction } from "../ui/use-action";
import { SettingsPage, useOrganisation } from "./frame";

export function ScenesPage(): ReactNode {
  const { scenes } = useHere();
  const [isMaking, setMaking] = useState(false);

  const within = (id: string | undefined): Scene[] =>
    scenes.filter(({ parentId }) => parentId === id).sort((a, b) => a.name.localeCompare(b.name));

  return (
    <SettingsPage
      title="Scenes"
      subtitle="An organisation holds accounts and members. Each workspace in it has its own pins, chats, policy and tokens."
      actions={
        <Button kind="primary" icon={Plus} onClick={() => setMaking(true)}>
          New scene
        </Button>
      }
    >
      <div className="stack">
        {within(undefined).map((organisation) => (
          <div key={organisation.id} className="rows">
            {[organisation, ...within(organisation.id)].map((scene) => (
              <SceneRow key={scene.id} scene={scene} />
            ))}
          </div>
        ))}
      </div>

      {isMaking && <NewScene onClose={() => setMaking(false)} />}
    </SettingsPage>
  );
}

function SceneRow({ scene }: { scene: Scene }): ReactNode {
  const { id, name, parentId, role } = scene;
  const here = useHere();
  const { act } = useAction();
  const [isRenaming, setRenaming] = useState(false);

  async function rename({ text }: Values): Promise<void> {
    await api("renameScene", { id, body: { name: text("name") } });
    setRenaming(false);
  }

  const remove = (): Promise<void> =>
    act(() => api("deleteScene", { id }), {
      confirm: {
        question: `Delete ${name}?`,
        details: [
          "Its chats, calls, pins and tokens will be permanently deleted.",
          ...(parentId ? [] : ["Its accounts and workspaces must be removed first."]),
        ],
        verb: "Delete",
        isDangerous: true,
      },
    });

  return (
    <Row
      lead={<Tile icon={parentId ? Layers : Building2} />}
      title={name}
      subtitle={parentId ? "Workspace" : "Organisation"}
    >
      {id === here.scene.id ? (
        <Badge tone="accent">Current</Badge>
      ) : (
        <Button small aria-label={`Switch to ${name}`} onClick={() => here.enter(id)}>
          Switch
        </Button>
      )}
      {role === "owner" && (
        <Menu
          label={`More for ${name}`}
          items={[
            { label: "Rename", icon: Pencil, onChoose: () => setRenaming(true) },
            { label: "Delete", icon: Trash2, isDangerous: true, onChoose: remove },
          ]}
        />
      )}

      {isRenaming && (
        <Sheet title={`Rename ${name}`} onClose={() => setRenaming(false)}>
          <Form
            fields={[textField("name", "Name", { default: name })]}
            action="Save"
            submit={rename}
          />
        </Sheet>
      )}
    </Row>
  );
}

const ON_ITS_OWN = "none";

function NewScene({ onClose }: { onClose(): void }): ReactNode {
  const { scenes } = useHere();
  const organisation = useOrganisation();

  const options = [
    ...scenes
      .filter(({ parentId }) => !parentId)
      .map(({ id, name }) => ({ value: id, label: `A workspace in ${name}` })),
    { value: ON_ITS_OWN, label: "A new organisation" },
  ];

  async function create({ text }: Values): Promise<void> {
    const parentId = text("parentId") === ON_ITS_OWN ? undefined : text("parentId");

    await api("createScene", { body: { name: text("name"), parentId } });
    onClose();
  }

  return (
    <Sheet title="New scene" onClose={onClose}>
      <Form
        fields={[
          textField("name", "Name"),
          textField("parentId", "Kind", {
            type: { kind: "select", options },
            default: organisation.id,
          }),
        ]}
        action="Create"
        submit={create}
      />
    </Sheet>
  );
}
