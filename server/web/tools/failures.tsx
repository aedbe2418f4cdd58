import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { ToolList } from "../api/contract";
import { useProvider } from "../api/queries";
import { Button } from "../ui/button";
import { counted, errorText } from "../ui/format";
import { Notice } from "../ui/states";

const AT_FIRST = 2;

/** Lists the accounts and tools that failed to load. */
export function Failures({ failures }: Pick<ToolList, "failures">): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const shown = isWhole ? failures : failures.slice(0, AT_FIRST);

  if (failures.length === 0) return null;

  return (
    <section className="stack" aria-label="Missing tools">
      {shown.map((failure, index) => (
        <Failure key={index} {...failure} />
      ))}
      {shown.length < failures.length && (
        <Button small onClick={() => setWhole(true)}>
          Show {counted(failures.length - shown.length, "more problem")}
        </Button>
      )}
    </section>
  );
}

function Failure({ provider, accountName, tool, error }: ToolList["failures"][number]): ReactNode {
  const name = [useProvider(provider)?.name ?? provider, accountName].filter(Boolean).join(" · ");

  return (
    <Notice tone="yellow">
      <Link href={`/connect/${provider}`}>{name}</Link>
      {tool && `: ${tool} could not be loaded`}
      <p>{errorText(error)}</p>
    </Notice>
  );
}
