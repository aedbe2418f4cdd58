import { Play, Square } from "lucide-react";
import { sample } from "openapi-sampler";
import { type FormEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { Button } from "../ui/button";
import { useConfirm } from "../ui/confirm";
import { FieldFrame } from "../ui/field";
import { Badge, Code } from "../ui/parts";
import { Problem } from "../ui/states";
import { type Endpoint, JSON_TYPE, type Schemas } from "./description";
import { DraftFields } from "./draft-fields";
import { addressOf, curlOf, type Draft } from "./request";
import { type Answer, sendDraft } from "./send";

/** Who requests are sent as. The token is kept in memory alone. */
export interface Sender {
  signedInAs?: string;
  token: string;
  setToken(token: string): void;
}

interface TryItProps {
  endpoint: Endpoint;
  schemas: Schemas;
  sender: Sender;
}

export function TryIt({ endpoint, schemas, sender }: TryItProps): ReactNode {
  const [draft, setDraft] = useState(() => firstDraft(endpoint, schemas));
  const [answer, setAnswer] = useState<Answer>();
  const [error, setError] = useState<unknown>();
  const [isBusy, setBusy] = useState(false);

  const ask = useConfirm();
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (isBusy || !(await isWanted())) return;

    running.current = new AbortController();
    const { signal } = running.current;

    setAnswer(undefined);
    setError(undefined);
    setBusy(true);

    try {
      await sendDraft(endpoint, draft, { token: sender.token.trim(), signal, onAnswer: setAnswer });
    } catch (thrown) {
      if (!signal.aborted) setError(thrown);
    }

    setBusy(false);
  }

  async function isWanted(): Promise<boolean> {
    if (endpoint.method === "GET") return true;

    return ask({
      question: "Send this request?",
      details: [`${endpoint.method} ${addressOf(endpoint, draft)} may change real data.`],
      verb: "Send",
      isDangerous: endpoint.method === "DELETE",
    });
  }

  return (
    <form className="card form" onSubmit={submit}>
      {endpoint.needsToken && <TokenField {...sender} isForDevice={endpoint.isForDevice} />}
      <DraftFields endpoint={endpoint} draft={draft} onChange={setDraft} />

      <div className="cluster">
        <Button type="submit" kind="primary" icon={Play} isBusy={isBusy}>
          {endpoint.isStream ? "Listen" : "Send"}
        </Button>
        {answer?.isLive && (
          <Button icon={Square} onClick={() => running.current?.abort()}>
            Stop
          </Button>
        )}
        <span role="status">
          {answer && (
            <Badge tone={answer.status < 400 ? "green" : "red"}>
              {answer.isLive ? "Listening" : `Status ${answer.status}`}
            </Badge>
          )}
        </span>
      </div>

      <Problem error={error} />
      {answer?.text && <Code heading="Response" label="the response" text={answer.text} />}
      <Code heading="curl" label="the command" text={curlOf(endpoint, draft, location.origin)} />
    </form>
  );
}

function TokenField({
  signedInAs,
  token,
  setToken,
  isForDevice,
}: Sender & { isForDevice: boolean }): ReactNode {
  const hasSession = Boolean(signedInAs) && !isForDevice;
  const source = isForDevice
    ? "Paste the token that you got when registering the device."
    : "Paste a token, or sign in to the console.";
  const description = hasSession
    ? `Without a token, requests are sent as ${signedInAs}.`
    : `${source} It is not stored.`;

  return (
    <FieldFrame label="Token" isOptional={hasSession} description={description}>
      {(attributes) => (
        <input
          {...attributes}
          className="input"
          type="password"
          autoComplete="one-time-code"
          value={token}
          onChange={(event) => setToken(event.target.value)}
        />
      )}
    </FieldFrame>
  );
}

function firstDraft({ body }: Endpoint, schemas: Schemas): Draft {
  if (body?.mediaType !== JSON_TYPE) return { values: {}, body: "" };

  const options = { skipNonRequired: true, quiet: true };
  const example = sample(Object(body.schema), options, { components: { schemas } });

  return { values: {}, body: JSON.stringify(example, null, 2) };
}
