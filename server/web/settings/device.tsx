import { MonitorSmartphone } from "lucide-react";
import type { ReactNode } from "react";
import { api } from "../api/client";
import type { Asset, Provider, Tool } from "../api/contract";
import { useApi, useProviders } from "../api/queries";
import { HealthBadge } from "../assets/health";
import { abilityFor } from "../device/abilities";
import {
  asDevice,
  keepRegistration,
  type Registration,
  removeDevice,
  useRegistration,
} from "../device/registration";
import { useHere } from "../shell/scene";
import { ActionButton } from "../ui/button";
import { type Field, Form, textField, type Values } from "../ui/form";
import { toolLabel } from "../ui/format";
import { Switch } from "../ui/inputs";
import { Section } from "../ui/page";
import { Tile } from "../ui/parts";
import { Empty, Loaded, Notice } from "../ui/states";
import { useToast } from "../ui/toasts";
import { useAction } from "../ui/use-action";
import { SettingsPage, useOrganisation } from "./frame";

const SHARING = {
  label: "Share with the organisation",
  description: "Every member and their agents may use it, and not only you",
};

export function DevicePage(): ReactNode {
  const { me } = useHere();
  const registration = useRegistration();
  const mine = registration?.personId === me.id ? registration : undefined;

  return (
    <SettingsPage
      title="This device"
      subtitle="Let tools run in this browser, for as long as a tab of the console is open."
    >
      <Loaded query={useProviders()}>
        {(providers) => {
          const provider = providers.find(({ id, auth, status }) =>
            mine ? id === mine.provider : auth.type === "device" && status === "active",
          );

          if (!provider)
            return <Empty icon={MonitorSmartphone} title="This server has no tools for devices" />;

          if (!navigator.locks) {
            return (
              <Empty
                icon={MonitorSmartphone}
                title="HTTPS required"
                text="A browser can be a device only over HTTPS, or on the server's own machine."
              />
            );
          }

          return mine ? (
            <Registered provider={provider} registration={mine} />
          ) : (
            <Register provider={provider} />
          );
        }}
      </Loaded>
    </SettingsPage>
  );
}

function toolsHere({ id, tools }: Provider): Tool[] {
  return tools.filter((tool) => abilityFor(id, tool));
}

function refusalOf(tools: Tool[]): string {
  const labels = tools.map(toolLabel).join(", ");

  return `The browser refused permission, so this stays off: ${labels}. Allow it in the browser's settings for this site.`;
}

function Register({ provider }: { provider: Provider }): ReactNode {
  const { me } = useHere();
  const organisation = useOrganisation();
  const toast = useToast();
  const tools = toolsHere(provider);

  const fields: Field[] = [
    textField("name", "Name", { default: `${me.name.split(" ")[0]}'s browser` }),
    ...tools.map(
      (tool): Field => ({
        id: tool.name,
        label: toolLabel(tool),
        description: abilityFor(provider.id, tool)?.description,
        type: { kind: "toggle" },
        default: true,
      }),
    ),
    { id: "shared", ...SHARING, type: { kind: "toggle" } },
  ];

  async function register({ text, isOn }: Values): Promise<void> {
    const wanted = tools.filter(({ name }) => isOn(name));

    // Requested together, since a user gesture is valid for only a moment.
    const answers = await Promise.all(
      wanted.map((tool) => abilityFor(provider.id, tool)?.permit()),
    );
    const refused = wanted.filter((_tool, index) => !answers[index]);

    const { asset, token } = await api("registerDevice", {
      provider: provider.id,
      body: {
        sceneId: organisation.id,
        name: text("name"),
        tools: wanted.filter((tool) => !refused.includes(tool)).map(({ name }) => name),
        shared: isOn("shared"),
      },
    });

    keepRegistration({
      personId: me.id,
      organisationId: organisation.id,
      provider: provider.id,
      assetId: asset.id,
      token,
    });
    if (refused.length > 0) toast(refusalOf(refused), "problem");
  }

  return (
    <div className="card">
      <Form fields={fields} action="Use this browser" submit={register}>
        <p className="quiet">The browser will ask for its permissions. Signing out removes it.</p>
      </Form>
    </div>
  );
}

interface RegisteredProps {
  provider: Provider;
  registration: Registration;
}

function Registered({ provider, registration }: RegisteredProps): ReactNode {
  const { scenes } = useHere();
  const organisation = useOrganisation();
  const served = scenes.find(({ id }) => id === registration.organisationId);

  return (
    <Loaded query={useApi("getAsset", { id: registration.assetId })}>
      {(device) => (
        <>
          {served && served.id !== organisation.id && (
            <Notice>
              This browser is a device of {served.name}. Remove it first to use it in this
              organisation.
            </Notice>
          )}

          <div className="card">
            <div className="line">
              <Tile icon={MonitorSmartphone} />
              <div className="grow">
                <strong className="two-lines">{device.name}</strong>
                <HealthBadge asset={device} />
              </div>
              <ActionButton
                kind="danger"
                run={removeDevice}
                confirm={{
                  question: `Remove ${device.name}?`,
                  details: ["It will get no more calls."],
                  verb: "Remove",
                  isDangerous: true,
                }}
              >
                Remove
              </ActionButton>
            </div>
          </div>

          <Switches provider={provider} registration={registration} device={device} />
        </>
      )}
    </Loaded>
  );
}

function Switches({
  provider,
  registration,
  device,
}: RegisteredProps & { device: Asset }): ReactNode {
  const { act, isPending } = useAction();
  const names: string[] = Array.isArray(device.fields.tools) ? device.fields.tools : [];

  const update = (body: { tools?: string[]; shared?: boolean }): Promise<Asset> =>
    api("updateDevice", { body }, asDevice(registration));

  async function turn(tool: Tool, isOn: boolean): Promise<void> {
    if (isOn && !(await abilityFor(provider.id, tool)?.permit()))
      throw new Error(refusalOf([tool]));

    await update({ tools: isOn ? [...names, tool.name] : names.filter((n) => n !== tool.name) });
  }

  return (
    <>
      <Section title="Permissions">
        <div className="rows switches">
          {toolsHere(provider).map((tool) => (
            <Switch
              key={tool.name}
              label={toolLabel(tool)}
              description={abilityFor(provider.id, tool)?.description}
              value={names.includes(tool.name)}
              // A change sends the whole list, so a concurrent one would undo it.
              onChange={(isOn) => isPending || act(() => turn(tool, isOn))}
            />
          ))}
        </div>
      </Section>

      <Section title="Sharing">
        <div className="rows switches">
          <Switch
            {...SHARING}
            value={device.fields.shared === true}
            onChange={(shared) => act(() => update({ shared }))}
          />
        </div>
        <p className="quiet">Signing out removes this device.</p>
      </Section>
    </>
  );
}
