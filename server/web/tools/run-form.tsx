import { Play } from "lucide-react";
import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import type { SceneTool } from "../api/contract";
import { useAccounts } from "../api/queries";
import { LiveCall } from "../calls/call-sheet";
import { useHere } from "../shell/scene";
import { Button } from "../ui/button";
import { useConfirm } from "../ui/confirm";
import { FieldFrame } from "../ui/field";
import { errorText, toolLabel } from "../ui/format";
import { Switch } from "../ui/inputs";
import { Problem } from "../ui/states";
import {
  FieldProblem,
  fieldAt,
  firstDraft,
  membersIn,
  parseExactly,
  readDraft,
  toDraft,
} from "./draft";
import { FormContext, Members } from "./fields";
import { shapeOfInput } from "./schema";
import { useRun } from "./use-run";

export function RunForm({ tool }: { tool: SceneTool }): ReactNode {
  const sceneId = useHere().scene.id;
  const accounts = useAccounts(sceneId).data ?? [];
  const run = useRun(sceneId, tool.name);
  const ask = useConfirm();

  const shape = useMemo(() => shapeOfInput(tool.inputSchema), [tool.inputSchema]);
  const members = shape.kind === "object" ? shape.members : [];

  const [draft, setDraft] = useState(() => firstDraft(shape));
  /** Set while all the arguments are edited as JSON. */
  const [json, setJson] = useState(shape.kind === "json" ? "{}" : undefined);
  const [problem, setProblem] = useState<FieldProblem>();

  const whole = useRef<HTMLDivElement>(null);
  const isAtField = problem && (problem.field !== "" || json !== undefined);
  const call = isAtField && run.data?.error?.field ? undefined : run.data;

  // On a long form, the result or the error may be off screen.
  useEffect(() => {
    const field = whole.current?.querySelector<HTMLElement>("form [aria-invalid=true]");
    const news = whole.current?.querySelector(problem ? "form [role=alert]" : ".call");

    if (problem) field?.focus();
    if (problem || run.data) news?.scrollIntoView({ block: "nearest" });
  }, [problem, run.data]);

  async function attempt(step: () => unknown): Promise<void> {
    setProblem(undefined);

    try {
      await step();
    } catch (error) {
      if (!(error instanceof FieldProblem)) throw error;
      setProblem(error);
    }
  }

  const parsed = (): unknown => parseExactly(json?.trim() || "{}");

  function switchTo(isJson: boolean): void {
    if (!isJson) setDraft(toDraft(shape, parsed()));
    setJson(isJson ? JSON.stringify(readDraft(shape, draft, false), null, 2) : undefined);
  }

  async function submit(): Promise<void> {
    const input = json === undefined ? readDraft(shape, draft, true) : parsed();

    const confirmation = {
      question: `Run “${toolLabel(tool)}”?`,
      details: [
        "This tool normally needs approval. Because you are running it, it runs immediately.",
      ],
      verb: "Run",
      isDangerous: true,
    };
    if (tool.requiresApproval && !(await ask(confirmation))) return;

    run.mutate(input, {
      onSuccess({ error }) {
        if (error?.code !== "invalid_input" || !error.field) return;

        const field = json === undefined ? fieldAt(shape, draft, error.field) : "";
        if (field || json !== undefined) setProblem(new FieldProblem(field, errorText(error)));
      },
    });
  }

  function chooseAccount(id: string): void {
    const account = members.find(({ name }) => name === "accountId")?.shape;

    if (account?.kind === "choice" && account.options.includes(id))
      setDraft((now) => ({ ...membersIn(now), accountId: JSON.stringify(id) }));
  }

  return (
    <div ref={whole} className="stack">
      <form
        className="card run-form"
        aria-label="Arguments"
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          if (!run.isPending) void attempt(submit);
        }}
      >
        {json === undefined ? (
          <FormContext value={{ problem, accounts, chooseAccount }}>
            <Members members={members} path="" draft={draft} onChange={setDraft} />
            {members.length === 0 && <p className="quiet">This tool has no arguments.</p>}
          </FormContext>
        ) : (
          <FieldFrame label="Arguments as JSON" problem={problem?.message}>
            {(attributes) => (
              <textarea
                {...attributes}
                className="input json"
                rows={10}
                spellCheck={false}
                autoCapitalize="none"
                value={json}
                onChange={(event) => setJson(event.target.value)}
              />
            )}
          </FieldFrame>
        )}

        <Problem error={run.error} />

        <div className="run-bar">
          <Button
            type="submit"
            kind="primary"
            icon={Play}
            isBusy={run.isPending}
            disabled={tool.policy === "deny"}
          >
            Run
          </Button>
          {shape.kind === "object" && (
            <Switch
              label="Edit as JSON"
              value={json !== undefined}
              onChange={(isJson) => attempt(() => switchTo(isJson))}
            />
          )}
        </div>
      </form>

      <div aria-live="polite">{call && <LiveCall key={call.id} call={call} />}</div>
    </div>
  );
}
