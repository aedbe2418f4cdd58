import { useQueryClient } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { readAgain } from "../api/cache";
import { api } from "../api/client";
import type { ToolVersion, ToolWording } from "../api/contract";
import { useApi } from "../api/queries";
import { useHere } from "../shell/scene";
import { ActionButton } from "../ui/button";
import { Section } from "../ui/page";
import { Code } from "../ui/parts";
import { Problem } from "../ui/states";
import { visibleText } from "../ui/visible-text";

type Version = ToolWording & Partial<ToolVersion>;

const yesOrNo = (mark?: boolean): string => (mark ? "Yes" : "No");

const PARTS: [label: string, textOf: (version: Version) => string][] = [
  ["Title", ({ title }) => title ?? "(none)"],
  ["Description", ({ description }) => description],
  ["Arguments", ({ inputSchema }) => JSON.stringify(inputSchema, null, 2)],
  ["Read-only", ({ readOnly }) => yesOrNo(readOnly)],
  ["Needs approval", ({ requiresApproval }) => yesOrNo(requiresApproval)],
  [
    "Destructive",
    ({ destructive }) => (destructive === undefined ? "(not said)" : yesOrNo(destructive)),
  ],
];

export function ChangedTools(): ReactNode {
  const { scene, isOwner } = useHere();
  const { id } = scene;
  const queries = useQueryClient();

  // Fetching this makes Patchbay list every MCP server's tools again.
  const query = useApi("listChangedTools", { id }, { refetchOnWindowFocus: false });
  const changed = query.data?.items ?? [];

  // Accepting a change also restores the rule that allowed the tool.
  const withdrawn = (useApi("getPolicy", { id }).data?.withdrawn ?? []).filter(
    ({ tool }) => query.data && !changed.some((change) => change.tool === tool),
  );

  async function accept(changeId: string): Promise<void> {
    await api("acceptChangedTools", { id, body: { ids: [changeId] } });

    // Together, or the tool would show as withdrawn in between.
    await readAgain(queries, "listChangedTools", "getPolicy");
  }

  if (changed.length + withdrawn.length === 0)
    return <Problem error={query.error} retry={query.refetch} />;

  return (
    <Section title="Changed tools">
      <p className="quiet">
        An AI's calls to these need approval until {isOwner ? "you accept" : "an owner accepts"} the
        change.
      </p>

      {changed.map((change) => (
        <Change
          key={change.accountId + change.id}
          {...change}
          note={`From ${change.accountName}. Accepting applies to every scene.`}
          verb="Accept"
          accept={() => accept(change.id)}
        />
      ))}

      {withdrawn.map(({ tool, allowed, current }) => (
        <Change
          key={tool}
          tool={tool}
          before={allowed}
          after={current}
          note="This tool or its account has changed since it was allowed in this scene."
          verb="Allow again"
          accept={() => api("setPolicyRule", { id, body: { tool, decision: "allow" } })}
        />
      ))}
    </Section>
  );
}

interface ChangeProps {
  tool: string;
  before: Version;
  after: Version;
  note: string;
  verb: string;
  accept(): Promise<unknown>;
}

function Change({ tool, before, after, note, verb, accept }: ChangeProps): ReactNode {
  const { isOwner } = useHere();

  return (
    <section className="card tool-change" aria-label={tool}>
      <div>
        <h3 className="mono">{tool}</h3>
        <p className="quiet">{note}</p>
      </div>

      {PARTS.filter(([, textOf]) => textOf(before) !== textOf(after)).map(([label, textOf]) => (
        <div key={label} className="grid">
          <Code heading={`${label}, before`} label="the old" text={visibleText(textOf(before))} />
          <Code heading={`${label}, after`} label="the new" text={visibleText(textOf(after))} />
        </div>
      ))}

      {isOwner && (
        <div>
          <ActionButton kind="primary" run={accept}>
            {verb}
          </ActionButton>
        </div>
      )}
    </section>
  );
}
