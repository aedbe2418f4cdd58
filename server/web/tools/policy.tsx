import type { ReactNode } from "react";
import { api } from "../api/client";
import type { Policy, RuleDecision, SceneTool } from "../api/contract";
import { useApi, useProvider } from "../api/queries";
import { useHere } from "../shell/scene";
import { type Choice, Select, Switch } from "../ui/inputs";
import { Loaded } from "../ui/states";
import { useAction } from "../ui/use-action";
import { DECISIONS, defaultFor, ruleFor } from "./rules";

interface Scope {
  provider?: string;
  tool?: SceneTool;
}

/** The rules from the narrowest that is given up to the scene's. */
export function PolicyRules({ provider, tool }: Scope): ReactNode {
  const { scene, isOwner } = useHere();
  const query = useApi("getPolicy", { id: scene.id });
  const name = useProvider(provider)?.name ?? provider;

  return (
    <Loaded query={query}>
      {(policy) => (
        <>
          <p className="quiet">
            What happens when an AI calls a tool. The narrowest rule wins.
            {!isOwner && " Only an owner can change this."}
          </p>

          <div className="rows policy">
            {tool && <Rule label="This tool" policy={policy} provider={provider} tool={tool} />}
            {provider && <Rule label={`Tools of ${name}`} policy={policy} provider={provider} />}
            <Rule label="Every tool in this scene" policy={policy} />
            {provider && <PinnedOnly policy={policy} provider={provider} name={name} />}
          </div>
        </>
      )}
    </Loaded>
  );
}

const FOR_A_TOOL: RuleDecision[] = ["allow", "ask", "deny"];
const FOR_MANY: RuleDecision[] = ["allow", "ask_writes", "ask", "deny"];

function Rule({
  label,
  policy,
  provider,
  tool,
}: Scope & { label: string; policy: Policy }): ReactNode {
  const { scene, isOwner } = useHere();
  const { act } = useAction();
  const target = { provider, tool: tool?.name };

  const choices: Choice<RuleDecision | "">[] = [
    { value: "", label: `Default (${DECISIONS[defaultFor(policy.items, provider, tool)]})` },
    ...(tool ? FOR_A_TOOL : FOR_MANY).map((value) => ({ value, label: DECISIONS[value] })),
  ];

  const set = (decision: RuleDecision | ""): Promise<Policy> =>
    api("setPolicyRule", { id: scene.id, body: { ...target, decision: decision || null } });

  return (
    <div className="rule">
      <span className="field-label two-lines">{label}</span>
      <Select
        label={label}
        choices={choices}
        value={ruleFor(policy.items, target) ?? ""}
        disabled={!isOwner}
        onChange={(decision) => act(() => set(decision))}
      />
    </div>
  );
}

function PinnedOnly({
  policy,
  provider,
  name,
}: {
  policy: Policy;
  provider: string;
  name?: string;
}): ReactNode {
  const { scene, isOwner } = useHere();
  const { act } = useAction();

  return (
    <Switch
      label="Pinned only"
      description={`An AI can use only the ${name} assets that are pinned in this scene.`}
      value={policy.pinnedOnly.includes(provider)}
      disabled={!isOwner}
      onChange={(enabled) =>
        act(() => api("setPinnedOnly", { id: scene.id, provider, body: { enabled } }))
      }
    />
  );
}
